package dev.stepworker.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * Runs typical commands in a scratch home, so that the launcher can archive the classes they load.
 */
final class Training {
  private static final String WORKFLOW =
      """
      title: Train ${{ data.name }}
      inputs: {name: string, times: {type: int, default: 2}}
      steps:
        - name: first
          run: echo hello; echo "left:=1" >> "$WORKER_OUTPUT"; echo 1/2 >> "$WORKER_STATUS"
        - {name: second, long: true, if: data.times > 1 && data.name != "", run: exit 0}
      """;

  private Training() {}

  public static void main(String[] args) throws IOException {
    Main.prepareLibraries();
    Path home = Path.of(args[0]);
    Output discard = new Output(OutputStream.nullOutputStream(), false);
    Host host =
        new Host(
            Map.of("WORKER_HOME", home.toString()),
            InputStream.nullInputStream(),
            false,
            discard,
            new Output(System.err, false),
            Signals::onStop);
    int worst = Cli.run(host, "init");
    Files.writeString(home.resolve("workflows/training.yaml"), WORKFLOW);
    for (String command :
        List.of(
            "run-next",
            "enqueue training name=a --data {\"times\":3}",
            "run-next",
            "status",
            "status 1",
            "status --json",
            "status --check",
            "run-next",
            "logs 1",
            "run training name=b",
            "enqueue training name=c --delay 1h",
            "abort 3",
            "run-next --budget 1s")) {
      worst = Math.max(worst, Cli.run(host, command.split(" ", -1)));
    }
    Main.exit(worst);
  }
}
