package dev.stepworker.cli.build;

import static java.util.Objects.requireNonNull;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.cli.Cli;
import dev.stepworker.cli.Main;
import dev.stepworker.cli.Signals;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.ProcessEnvironment;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.JarURLConnection;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;

/**
 * Runs typical commands in a scratch home, so that the launcher can archive the classes they load.
 */
final class CdsWarmup {
  private static final String WORKFLOW =
      """
      title: Train ${{ data.name }}
      inputs: {name: string, times: {type: int, default: 2}}
      steps:
        - name: first
          run: echo hello; echo "left:=1" >> "$WORKER_OUTPUT"; echo 1/2 >> "$WORKER_STATUS"
        - {name: second, long: true, if: data.times > 1 && data.name != "", run: exit 0}
      """;

  private static final String RULE =
      "{on: note.created, then: [{uses: record.save, with: {type: note, id: 1, values: {text: '${{"
          + " event.record.text }}b'}}}]}";

  private CdsWarmup() {}

  public static void main(String[] args) throws IOException {
    Main.prepareLibraries();
    Path home = Path.of(args[0]);
    Output discard = new Output(OutputStream.nullOutputStream(), false);
    ProcessEnvironment process =
        new ProcessEnvironment(
            Map.of("WORKER_HOME", home.toString()),
            InputStream.nullInputStream(),
            false,
            discard,
            new Output(System.err, false),
            Signals::onStop);
    int worst = Cli.run(process, "init");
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
            "history",
            "run-next",
            "logs 1",
            "run training name=b",
            "enqueue training name=c --delay 1h",
            "abort 3",
            "run-next --budget 1s")) {
      worst = Math.max(worst, Cli.run(process, command.split(" ", -1)));
    }
    Files.writeString(
        Files.createDirectory(home.resolve("records")).resolve("note.yaml"),
        "fields: {text: string}");
    Files.writeString(Files.createDirectory(home.resolve("rules")).resolve("noted.yaml"), RULE);
    for (String command : List.of("records note save text=a", "run-next", "records note list")) {
      worst = Math.max(worst, Cli.run(process, command.split(" ", -1)));
    }
    runJava(home);
    loadPostgresDriver();
    Main.exit(worst);
  }

  /**
   * Passes the plugin as an object, since compiling one from source would put all of javac into the
   * archive.
   */
  private static void runJava(Path home) {
    Workflow workflow =
        Workflow.named("java")
            .step(Step.instant("only", job -> job.data().set("done", true)))
            .build();
    try (Worker worker = Worker.builder(home).plugin(registry -> registry.add(workflow)).open()) {
      worker.enqueue(NewJob.of("java"));
      worker.tick();
    }
  }

  /** There is no server to train with, so this takes the packages that a connection needs. */
  private static void loadPostgresDriver() throws IOException {
    ClassLoader loader = CdsWarmup.class.getClassLoader();
    JarURLConnection driver =
        (JarURLConnection)
            requireNonNull(loader.getResource("org/postgresql/Driver.class")).openConnection();
    for (JarEntry entry : Collections.list(driver.getJarFile().entries())) {
      if (entry
          .getName()
          .matches(
              "org/postgresql/((core|core/v3|jdbc|util|util/internal|hostchooser)/)?[\\w$]+\\.class")) {
        try {
          Class.forName(entry.getName().replace(".class", "").replace('/', '.'), false, loader);
        } catch (ClassNotFoundException | LinkageError e) {
          // It needs one of the driver's optional libraries, and so is never used.
        }
      }
    }
    new SecureRandom().nextLong();
    new Socket().close();
  }
}
