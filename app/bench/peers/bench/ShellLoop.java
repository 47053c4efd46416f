package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The same script for each line of a file, two at a time. */
record ShellLoop(String name, Runner runner) implements Contender {
  enum Runner {
    WORKER,
    /** The script sets a trap, so that the worker starts a new shell for each item. */
    WORKER_WITH_NEW_SHELLS,
    XARGS,
    PARALLEL
  }

  @Override
  public List<String> prepare(Path folder, String url, int count) throws Exception {
    Path items =
        Files.write(
            folder.resolve("items"),
            IntStream.range(0, count).mapToObj(Integer::toString).toList());
    String script = "echo \"${ITEM-$1}\" >> " + folder.resolve("done");
    return switch (runner) {
      case WORKER -> worker(folder, url, script);
      case WORKER_WITH_NEW_SHELLS -> worker(folder, url, "trap - INT; " + script);
      case XARGS -> withShell(folder, script, "xargs", "-P2", "-n1", "-a", items.toString());
      case PARALLEL -> {
        requireParallel(folder);
        String log = folder.resolve("joblog").toString();
        yield withShell(folder, script, "parallel", "-j2", "--joblog", log, "-a", items.toString());
      }
    };
  }

  private static void requireParallel(Path folder) throws InterruptedException {
    try {
      Run.of(List.of("parallel", "--minversion", "1"), folder);
    } catch (IOException e) {
      throw new IllegalStateException(
          "the shell items need GNU parallel: install it, as with 'apt install parallel'", e);
    }
  }

  private static List<String> withShell(Path folder, String script, String... runner)
      throws IOException {
    Path file = Files.writeString(folder.resolve("script"), script);
    return Stream.concat(Stream.of(runner), Stream.of("bash", "-euo", "pipefail", file.toString()))
        .toList();
  }

  private static List<String> worker(Path folder, String url, String script) throws Exception {
    Files.writeString(
        Files.createDirectory(folder.resolve("workflows")).resolve("loop.yaml"),
        "steps: [{name: each, for-each: {lines: items}, parallel: 2, run: '" + script + "'}]");
    Run.of(Ours.worker(folder, url, "run-next"), folder);
    Run.of(Ours.worker(folder, url, "enqueue", "loop"), folder);
    return Ours.worker(folder, url, "run-next", "--budget", "1h");
  }

  @Override
  public long done(Path folder, String url) throws IOException {
    return new HashSet<>(Files.readAllLines(folder.resolve("done"))).size();
  }
}
