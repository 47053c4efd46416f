package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What kills ticks outside any job is set aside and named, and the rest goes on. */
class SetAsideIT extends FaultTestBase {
  /** Gives what the first tick that lives has said. */
  private String tickUntilOneLives() {
    for (int deaths = 0; deaths < 6; deaths++) {
      ProcessHome.Result result = home.start("run-next").finish();
      if (result.code() == 0) {
        assertThat(deaths).as("the ticks that died").isPositive();
        return result.out() + result.err();
      }
    }
    throw new AssertionError("every tick dies");
  }

  private void rule(String name, String condition) {
    home.write(
        "rules/" + name + ".yaml",
        "on: hook\nif: %s\nthen: [{run: 'echo %s $EVENT_N >> trace'}]".formatted(condition, name));
  }

  private void tellOfBreakages() {
    home.write("worker.yaml", "notify: {run: 'echo \"$NOTIFY_TEXT\" >> told'}");
  }

  /** The problem in the only message that has been sent by the next tick. */
  private String told() {
    home.tick();
    List<String> problems =
        home.lines("told").stream().filter(line -> line.startsWith("Problem")).toList();
    assertThat(problems).hasSize(1);
    return problems.get(0);
  }

  private void deadlyRule() throws IOException {
    install(Deadly.class);
    home.write("events/hook.yaml", "fields: {n: int}");
    rule("deadly", "{uses: deadly, with: {n: '${{ event.n }}'}}");
  }

  @Test
  void anEventThatFillsTheHeapIsSetAsideUntilItIsReplayed() {
    home.write("events/hook.yaml", "fields: {n: int, body: {type: json, required: false}}");
    rule("r", "[]");
    scripts("w", "echo job >> trace");
    worker().emit(NewEvent.of("hook").with("n", 1));
    worker()
        .emit(
            NewEvent.of("hook")
                .with("n", 2)
                .with("body", Collections.nCopies(480_000, Map.of("a", 1))));
    worker().emit(NewEvent.of("hook").with("n", 3));
    enqueue("w");
    home.env().put("WORKER_JAVA_OPTS", "-Xmx64m");

    assertThat(tickUntilOneLives()).contains("event 2 (hook)", "set aside", "events replay 2");
    assertThat(trace()).containsExactlyInAnyOrder("job", "r 1", "r 3");
    assertThat(home.start("status", "--check").finish().code()).isNotZero();

    home.env().remove("WORKER_JAVA_OPTS");
    assertThat(home.call("events", "replay", 2).out()).contains("r: matched");
  }

  @Test
  void aConditionThatHaltsTheWorkerCostsOnlyItsOwnRuleThatEvent() throws IOException {
    tellOfBreakages();
    deadlyRule();
    rule("other", "[]");
    home.write("halt-1", "");
    home.callWithInput("n\n1\n2\n", "emit", "hook", "--file", "-");

    assertThat(tickUntilOneLives()).contains("rule deadly", "event 1 (hook)", "set aside");
    assertThat(trace()).containsExactlyInAnyOrder("other 1", "other 2", "deadly 2");
    assertThat(told()).contains("event 1");
  }

  @Test
  void aScheduleThatHaltsTheWorkerIsSetAside() throws Exception {
    tellOfBreakages();
    install(Deadly.class);
    home.write("halt-title", "");
    scripts("w", "echo job >> trace");
    home.tick();
    sql("update schedules set next_at = next_at - 60000, through = through - 60000");
    home.enqueue("w");

    assertThat(tickUntilOneLives()).contains("schedule of titled", "set aside");
    assertThat(told()).contains("schedule of titled");
    assertThat(trace()).containsExactly("job");
  }

  @Test
  void aPluginThatHaltsTheWorkerAsItLoadsIsSetAside() throws IOException {
    scripts("w", "echo job >> trace");
    enqueue("w");
    tellOfBreakages();
    install(Deadly.class);
    home.write("halt-loading", "");

    assertThat(tickUntilOneLives()).contains("plugins/test.jar", "set aside");
    assertThat(told()).contains("plugins/test.jar");
    assertThat(trace()).containsExactly("job");
  }

  @Test
  void jobsRunWhileAConditionTakesItsTime() throws IOException {
    deadlyRule();
    scripts("w", "echo job >> trace");
    home.write("hold-1", "");
    home.call("emit", "hook", "n=1");
    home.enqueue("w");

    ProcessHome.Running tick = tickUntil("job");
    Files.delete(home.dir().resolve("hold-1"));
    assertThat(tick.finish().code()).isZero();
    assertThat(trace()).containsExactly("job", "deadly 1");
  }

  private void sql(String statement) throws SQLException {
    String url = home.env().get("WORKER_DB");
    try (Connection connection =
            url == null
                ? DriverManager.getConnection(
                    "jdbc:sqlite:" + home.dir().resolve("state/worker.db"))
                : TestPostgres.connect(url);
        Statement sql = connection.createStatement()) {
      sql.execute(statement);
    }
  }
}
