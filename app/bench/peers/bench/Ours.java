package bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Stream;

/** This worker, through its launcher, on empty Java jobs. */
record Ours(String name) implements Contender {
  private static final String PLUGIN =
      """
      import dev.stepworker.api.*;

      public final class Empty implements Plugin {
        @Override
        public void register(Registry registry) {
          registry.add(Workflow.named("empty").step(Step.instant("nothing", job -> {})).build());
        }
      }
      """;

  static List<String> worker(Path home, String url, String... arguments) {
    return Stream.concat(
            Stream.of(
                "app/bin/worker",
                "--home",
                home.toString(),
                "--db",
                url.replace("jdbc:sqlite:", "")),
            Stream.of(arguments))
        .toList();
  }

  @Override
  public List<String> prepare(Path folder, String url, int count) throws Exception {
    Files.writeString(
        Files.createDirectory(folder.resolve("plugins")).resolve("Empty.java"), PLUGIN);
    // The first tick compiles the plugin and makes the tables, as the peers' preparation does
    // theirs.
    Run.of(worker(folder, url, "run-next"), folder);
    Run.of(
        worker(
            folder,
            url,
            "enqueue",
            "empty",
            "--file",
            Files.writeString(folder.resolve("rows"), "{}\n".repeat(count)).toString()),
        folder);
    return worker(folder, url, "run-next", "--parallel", "" + Pools.THREADS, "--budget", "1h");
  }

  @Override
  public long done(Path folder, String url) throws SQLException {
    return Contender.count(url, "select count(*) from jobs where state = 'done'");
  }
}
