package dev.stepworker.internal.engine.alert;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Notify;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StreaksTest extends AlertTestBase {
  @BeforeEach
  void home() {
    settings("{" + TRACE + "}");
    workflow("w", "");
  }

  @Test
  void aStreakIsToldOnceAtItsLengthAndOnceAtItsEnd() throws SQLException {
    settings("{after-failures: 2, " + TRACE + "}");
    runs("w", "no yes no");
    assertThat(told()).isEmpty();
    runs("w", "no");
    assertThat(told()).containsExactly("workflow.failing w");
    runs("w", "no");
    assertThat(streaks()).containsExactly("w 3");
    runs("w", "yes yes");
    assertThat(told()).containsExactly("workflow.failing w", "workflow.recovered w");
    assertThat(streaks()).isEmpty();
  }

  @Test
  void aQuietSuccessLeavesNothingButItsJob() throws SQLException {
    long id = runs("w", "yes");
    assertThat(column("select id from jobs")).containsExactly("" + id);
    assertThat(column("select id from events")).isEmpty();
    assertThat(streaks()).isEmpty();
  }

  @Test
  void failuresAreCountedWithoutNotifyAndToldOnceItIsAdded() throws SQLException {
    write("worker.yaml", "");
    write(
        "rules/own.yaml",
        "on: [workflow.failing, workflow.recovered]\n"
            + "then: [{run: 'echo $WORKER_EVENT $EVENT_FAILURES >> rule'}]");
    runs("w", "no no");
    assertThat(streaks()).containsExactly("w 2");
    settings("{" + TRACE + "}");
    runs("w", "no no yes");
    assertThat(told()).containsExactly("workflow.failing w", "workflow.recovered w");
    assertThat(lines("rule")).containsExactly("workflow.failing 1", "workflow.recovered 4");
  }

  @Test
  void aResumedJobCountsOnceAndItsSuccessIsTheRecovery() throws SQLException {
    long id = runs("w", "no");
    control(id, new Control.Resume());
    tick();
    assertThat(streaks()).containsExactly("w 1");
    control(id, new Control.SetData("ann", Map.of("ok", "yes")));
    control(id, new Control.Resume());
    tick();
    assertThat(told()).containsExactly("workflow.failing w", "workflow.recovered w");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "parallel: 2, "})
  void failedItemsAreAFailureUntilTheyAreMended(String width) throws SQLException {
    write(
        "workflows/loop.yaml",
"""
retry: {max-attempts: 1}
steps:
  - {name: each, %sfor-each: {list: [1, 2]}, on-error: continue, run: 'test $ITEM = 1 -o -e mended'}
"""
            .formatted(width));
    long id = runs("loop", "yes");
    assertThat(messages().get(0).title())
        .isEqualTo("run: loop is failing: job " + id + " is done, with 1 failed item");
    control(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(streaks()).containsExactly("loop 1");
    write("mended", "");
    control(id, new Control.RestartFailedItems(null));
    tick();
    assertThat(told()).containsExactly("workflow.failing loop", "workflow.recovered loop");
  }

  @Test
  void failedItemsOfAnEarlierStepAreAFailureToo() {
    write(
        "workflows/loop.yaml",
        """
        retry: {max-attempts: 1}
        steps:
          - {name: each, for-each: {list: [1]}, on-error: continue, run: 'false'}
          - {name: last, long: true, run: 'true'}
        """);
    runs("loop", "yes");
    tick();
    assertThat(told()).containsExactly("workflow.failing loop");
  }

  @Test
  void childrenAndAbortedJobsNeitherFailNorSucceed() throws SQLException {
    write("workflows/parent.yaml", "steps: [{name: a, workflow: w, with: {ok: '${{ data.ok }}'}}]");
    runs("w", "no");
    control(enqueue("w"), new Control.Abort("not now"));
    runs("parent", "yes no");
    tick();
    assertThat(streaks()).containsExactly("parent 1", "w 1");
    assertThat(told()).containsExactly("workflow.failing w", "workflow.failing parent");
  }

  @Test
  void aJobThatGivesUpOutsideAnyTurnIsAFailure() {
    write("workflows/late.yaml", "give-up-after: 1h\nsteps: [{name: a, sleep: 2h}]");
    runs("late", "yes");
    clock.advance(Duration.ofMinutes(61));
    tick();
    assertThat(told()).containsExactly("workflow.failing late");
  }

  @Test
  void jobsThatEndTogetherInOverlappingTicksAreToldOnce() throws SQLException {
    define(
        Workflow.named("many")
            .retry(Retry.defaults().maxAttempts(1))
            .step(
                Step.of(
                    "a",
                    job ->
                        job.data().getString("ok").equals("yes")
                            ? Outcome.done()
                            : Outcome.fail("no"))));
    for (String ok : List.of("no", "yes")) {
      for (int i = 0; i < 60; i++) {
        enqueue(NewJob.of("many").with("ok", ok));
      }
      Stream.of(open(), open(), open())
          .map(each -> CompletableFuture.runAsync(each::tick, task -> new Thread(task).start()))
          .toList()
          .forEach(CompletableFuture::join);
      tick();
      assertThat(streaks()).isEqualTo(ok.equals("no") ? List.of("many 60") : List.of());
    }
    assertThat(told()).containsExactly("workflow.failing many", "workflow.recovered many");
  }

  @Test
  void aWorkflowsKeysReplaceThoseOfTheSettings() {
    workflow("quiet", "notify: false");
    workflow("every", "notify: {on: [failed, done]}");
    String longName = "x".repeat(100);
    workflow(longName, "notify: {run: 'echo own >> told'}");
    define(Workflow.named("java").notify(Notify.inherited().on("done")).step(traced("a")));
    runs("quiet", "no yes");
    runs("every", "no no yes");
    runs(longName, "no");
    runs("java", "yes");
    assertThat(told())
        .containsExactly(
            "job.failed every", "job.failed every", "job.done every", "own", "job.done java");
  }

  @Test
  void anEventOfTheHomesOwnKeepsItsMeaningAndSendsNothing() {
    write("events/workflow.failing.yaml", "fields: {note: string}");
    write("rules/own.yaml", "on: workflow.failing\nthen: [{run: 'echo $EVENT_NOTE >> rule'}]");
    worker().emit(NewEvent.of("workflow.failing").with("note", "mine"));
    runs("w", "no");
    assertThat(lines("rule")).containsExactly("mine");
    assertThat(told()).isEmpty();
    assertThat(worker().check())
        .singleElement()
        .satisfies(
            problem -> {
              assertThat(problem.warning()).isTrue();
              assertThat(problem.toString()).contains("events/workflow.failing.yaml", "'failing'");
            });
  }
}
