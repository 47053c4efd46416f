package dev.stepworker.internal.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.support.TestPostgres;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Connects as the worker does, and where psql is installed, demands the same outcome of it. */
record PsqlComparison(String url, Map<String, String> env) {
  private static final String REFUSED = "refused: ";
  private static final Optional<Path> PSQL =
      Stream.of(System.getenv("PATH").split(File.pathSeparator))
          .map(folder -> Path.of(folder, "psql"))
          .filter(Files::isExecutable)
          .findFirst();

  /** Each of {@code variables} is NAME=value. */
  static PsqlComparison of(Path home, String url, String... variables) {
    Map<String, String> env = new HashMap<>(Map.of("HOME", home.toString()));
    for (String variable : variables) {
      String[] sides = variable.split("=", 2);
      env.put(sides[0], sides[1]);
    }
    return new PsqlComparison(url, env);
  }

  void bothAnswer(String query, String answer) throws Exception {
    if (PSQL.isPresent()) {
      assertThat(psql(query)).as("psql with %s", this).isEqualTo(answer);
    }
    workerAnswers(query, answer);
  }

  void workerAnswers(String query, String answer) throws Exception {
    assertThat(TestPostgres.ask(url, env, query)).as("%s", this).isEqualTo(answer);
  }

  void bothRefuse(String... cause) throws Exception {
    if (PSQL.isPresent()) {
      assertThat(psql("select 1")).as("psql with %s", this).startsWith(REFUSED);
    }
    workerRefuses(cause);
  }

  void workerRefuses(String... cause) {
    assertThatThrownBy(() -> TestPostgres.ask(url, env, "select 1"), "%s", this)
        .hasMessageContainingAll(cause);
  }

  private String psql(String query) throws Exception {
    ProcessBuilder builder =
        new ProcessBuilder(PSQL.orElseThrow().toString(), "-XAtw", "-d", url, "-c", query);
    builder.environment().keySet().retainAll(Set.of("PATH"));
    builder.environment().putAll(env);
    Process psql = builder.redirectErrorStream(true).start();
    psql.getOutputStream().close();
    String output = new String(psql.getInputStream().readAllBytes(), UTF_8).strip();
    return psql.waitFor() == 0 ? output : REFUSED + output;
  }
}
