package dev.stepworker.internal.home;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.home.settings.SecretsFile;
import dev.stepworker.internal.home.settings.SettingsReader;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** The files that {@code worker init} makes. */
public final class StarterFiles {
  private static final String SETTINGS =
      """
      # Every setting is optional. Those in comments show their defaults.

      # The zone of times that are written without an offset.
      zone: %s

      # Variables for every script. Cron's own PATH is short, so this is the one that init saw.
      env:
        PATH: %s

      # database: state/worker.db   # a SQLite file, made on first use
      # budget: 55s                 # when a tick stops starting work
      # parallel: 4                 # the most jobs that run at once
      # max-crashes: 3              # deaths of the worker at one checkpoint that fail a job
      # pass-env: []                # variables of the worker's own that scripts get too
      # globals: {}                 # values that expressions see as globals.NAME
      """;

  private static final String WORKFLOW =
      """
      # The file's name is the workflow's. Try it:
      #
      #   worker run hello name=Ada        runs a job here and now
      #   worker enqueue hello name=Ada    leaves it to 'worker run-next', which cron starts
      title: Greet ${{ data.name }}
      description: A sample with an instant step and a long one.

      # Inputs become the job's first data, which scripts see as DATA_<NAME>.
      inputs:
        name: {type: string, default: world, description: Whom to greet}

      steps:
        # Instant steps run one after another in the same tick.
        - name: compose
          run: echo "greeting=Hello, $DATA_NAME!" >> "$WORKER_OUTPUT"

        # A tick stops before a long step, and a later one runs it.
        # Exit 0 is done, 75 is "not yet", and anything else is retried.
        - name: deliver
          long: true
          run: echo "$DATA_GREETING"
      """;

  private static final String SECRETS =
      """
      # NAME=value lines. Scripts get them as variables; they are never stored, and logs mask them.
      # API_TOKEN=...
      """;

  private StarterFiles() {}

  /**
   * Makes the files that are missing, and returns their paths.
   *
   * @param path the {@code PATH} for scripts
   */
  public static List<Path> write(Path home, String path, ZoneId zone) {
    Path dir = home.toAbsolutePath().normalize();
    List<Path> made = new ArrayList<>();
    try {
      // JSON strings are YAML too.
      String search =
          Json.write(
              (path.isBlank() ? "/usr/local/bin:/usr/bin:/bin" : path)
                  .replace("${{", "${{ '${{' }}"));
      create(
          dir.resolve(SettingsReader.NAME),
          SETTINGS.formatted(Json.write(zone.getId()), search),
          made);
      if (!Files.exists(dir.resolve("workflows/hello.yml"))) {
        create(dir.resolve("workflows/hello.yaml"), WORKFLOW, made);
      }
      create(dir.resolve(SecretsFile.NAME), SECRETS, made);
    } catch (IOException e) {
      throw new WorkerException("cannot make the home: " + Texts.cause(e), e);
    }
    return made;
  }

  private static void create(Path file, String text, List<Path> made) throws IOException {
    if (!Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      PrivateFiles.replace(file, text.getBytes(UTF_8));
      made.add(file);
    }
  }
}
