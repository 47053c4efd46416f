package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.support.EngineTestBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScriptVariablesTest extends EngineTestBase {
  private long run(Step step, NewJob job) {
    define("w", step);
    long id = enqueue(job);
    tick();
    return id;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "zone: Asia/Tokyo | +0900",
        "zone: '+05:30' | +0530",
        "zone: UTC-3 | -0300",
        "zone: Z | +0000",
        "{zone: Asia/Tokyo, env: {TZ: UTC}} | +0000"
      })
  void scriptsGetTheHomesZoneUnlessEnvSetsOne(String settings, String offset) {
    write("worker.yaml", settings);
    run(Step.script("s", "date +%z > trace"), NewJob.of("w"));
    assertThat(lines("trace")).containsExactly(offset);
  }

  @Test
  void columnsThatShareAVariableAreNamedOnceAndTheAdviceWorks() {
    write("a.csv", "имя,год\nАня,1990\nБоря,1991\n");
    write(
        "workflows/w.yaml",
        """
        steps:
          - name: each
            for-each: {csv: a.csv}
            env: {NAME: "${{ item['имя'] }}"}
            run: echo "$NAME $ITEM____" >> trace
        """);
    long id = enqueue("w");
    tick();
    assertThat(lines("trace")).containsExactly("Аня 1990", "Боря 1991");
    assertThat(log(id).lines().filter(line -> line.contains("ITEM____")))
        .singleElement()
        .asString()
        .contains("'имя'", "'год'", "${{ item['имя'] }}");
  }

  @Test
  void dataThatSharesAVariableIsNamedInTheLogAndNotInTheError() {
    long id = run(Step.script("s", "exit 3"), NewJob.of("w").with("dry-run", 1).with("dry_run", 2));
    assertThat(log(id)).contains("DATA_DRY_RUN", "'dry-run'", "'dry_run'");
    assertThat(job(id).error()).isEqualTo("exit 3");
  }

  @Test
  void anEventsFieldsThatShareAVariableAreNamed() {
    write("events/seen.yaml", "fields: {user-id: int, user_id: int}");
    write("rules/r.yaml", "{on: seen, then: [{run: 'true'}]}");
    worker().emit(NewEvent.of("seen").with("user-id", 1).with("user_id", 2));
    tick();
    assertThat(log(1)).contains("EVENT_USER_ID", "${{ event['user-id'] }}");
  }

  @Test
  void dataThatReplacesAVariableOfEnvIsNamed() {
    long id =
        run(Step.script("s", "true").env("DATA_DIR", "/srv"), NewJob.of("w").with("dir", "x"));
    assertThat(log(id)).contains("DATA_DIR", "'dir'", "replaces");
  }

  @Test
  void aValueThatNoVariableCanHoldIsNamedIfTheScriptAsksForIt() {
    long id =
        run(
            Step.script("s", "echo \"${DATA_BIG-}\" \"$DATA_NUL\""),
            NewJob.of("w")
                .with("big", "x".repeat(200_000))
                .with("nul", "a\0b")
                .with("unused", "x".repeat(200_000)));
    assertThat(log(id)).contains("DATA_BIG is not set").doesNotContain("DATA_UNUSED");
    assertThat(job(id).error()).contains("DATA_NUL is not set", "NUL", "$WORKER_DATA");
  }
}
