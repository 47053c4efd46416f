package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/** The same script for each line of a file, by the worker or by xargs. */
record ShellLoop(String name, boolean ours) implements Contender {
  @Override
  public List<String> prepare(Path folder, String url, int count) throws Exception {
    Path items =
        Files.write(
            folder.resolve("items"),
            IntStream.range(0, count).mapToObj(Integer::toString).toList());
    String script = "echo \"${ITEM-$1}\" >> " + folder.resolve("done");
    if (!ours) {
      return List.of(
          "xargs",
          "-a",
          items.toString(),
          "-n1",
          "bash",
          "-euo",
          "pipefail",
          Files.writeString(folder.resolve("script"), script).toString());
    }
    Files.writeString(
        Files.createDirectory(folder.resolve("workflows")).resolve("loop.yaml"),
        "steps: [{name: each, for-each: {lines: items}, run: '" + script + "'}]");
    Run.of(Ours.worker(folder, url, "run-next"), folder);
    Run.of(Ours.worker(folder, url, "enqueue", "loop"), folder);
    return Ours.worker(folder, url, "run-next", "--budget", "1h");
  }

  @Override
  public long done(Path folder, String url) throws IOException {
    return new HashSet<>(Files.readAllLines(folder.resolve("done"))).size();
  }
}
