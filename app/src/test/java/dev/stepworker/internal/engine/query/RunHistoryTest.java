package dev.stepworker.internal.engine.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Run;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.testing.TestWorker;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class RunHistoryTest extends EngineTestBase {
  private static final String STEPS = "steps: [{name: a, uses: log, with: {message: hello}}]";

  /** Jobs of one workflow and state, with ids in a row. */
  private record Batch(String workflow, String state, int first, int count) {}

  private volatile boolean fail;
  private volatile Duration work = Duration.ZERO;

  private void defineW() {
    define(
        "w",
        Step.of(
            "a",
            job -> {
              clock.advance(work);
              return fail ? Outcome.fail("no luck") : Outcome.done();
            }));
  }

  private long run(int seconds, boolean failing) {
    work = Duration.ofSeconds(seconds);
    fail = failing;
    long id = enqueue("w");
    tick();
    return id;
  }

  private void pruneAll() {
    clock.advance(Duration.ofDays(91));
    worker().prune();
  }

  private List<Long> ids(String workflow, int most) {
    return worker().history().of(workflow, most).runs().stream().map(Run::id).toList();
  }

  private List<String> listed() {
    return worker().history().all(5).stream().map(WorkflowHistory::workflow).toList();
  }

  /** Stores jobs directly, which finish in the order of their ids. */
  private void store(List<Batch> batches) throws SQLException {
    StringJoiner rows = new StringJoiner(", ");
    batches.forEach(
        each ->
            rows.add(
                "('%s', '%s', %d, %d)"
                    .formatted(each.workflow(), each.state(), each.first(), each.count())));
    sql(
        """
        with recursive batches (workflow, state, id, remaining) as (values %s),
          each_job as (select * from batches union all
            select workflow, state, id + 1, remaining - 1 from each_job where remaining > 1)
        insert into jobs (id, workflow, state, step, standing, priority, due_at, created_at, finished_at,
          started_at, scheduled_for, tags, invoker, title, data, input)
        %s select id, workflow, replace(state, 'started', 'pending'), case when state <> 'done' then 'a' end,
          case state when 'pending' then 'new' when 'started' then 'started' else 'returning' end, 0, 0, 0,
          case when state not in ('pending', 'started') then %d + id end,
          case when state <> 'pending' then %<d + id end, id, '', '', '', '{}', '{}'
        from each_job
        """
            .formatted(rows, usesPostgres() ? "overriding system value" : "", clock.millis()));
  }

  @Test
  void aRunStaysTheSameWhenItsJobIsPrunedOrDeleted() {
    defineW();
    long done = run(3, false);
    long failed = run(5, true);
    long unstarted = enqueue(NewJob.of("w").paused());
    List<Run> before = worker().history().of("w", 10).runs();
    assertThat(before)
        .extracting(run -> run.id() + " " + run.state() + " " + run.step() + " " + run.worked())
        .containsExactly(failed + " failed a PT5S", done + " done null PT3S");
    control(failed, new Control.Delete(false));
    control(unstarted, new Control.Delete(false));
    pruneAll();
    assertThat(worker().history().of("w", 10).runs())
        .noneMatch(Run::stored)
        .usingRecursiveComparison()
        .ignoringFields("stored")
        .isEqualTo(before);
  }

  @Test
  void failedItemsOutlastTheJobAndAreNoSuccess() {
    write(
        "workflows/w.yaml",
        """
        retry: {max-attempts: 1}
        steps: [{name: a, for-each: {list: [1, 2, 3]}, on-error: continue, run: 'test "$ITEM" = 2'}]
        """);
    worker().run(enqueue("w"));
    for (int round = 0; round < 2; round++) {
      assertThat(worker().history().of("w", 1).runs().get(0))
          .extracting(Run::state, Run::failedItems)
          .containsExactly(JobState.DONE, 2L);
      assertThat(worker().metrics().lines())
          .contains(
              "stepworker_last_failed_items{workflow=\"w\"} 2",
              "stepworker_last_success_timestamp_seconds{workflow=\"w\"} 0");
      pruneAll();
    }
  }

  @Test
  void medianAndPercentileAreOfTheRunsThatAreDone() {
    defineW();
    assertThat(worker().history().of("w", 10).median()).isEmpty();
    List.of(8, 1, 2, 4).forEach(seconds -> run(seconds, false));
    run(30, true);
    assertThat(worker().history().of("w", 10).median()).contains(Duration.ofSeconds(3));
    assertThat(worker().history().of("w", 10).p95()).contains(Duration.ofSeconds(8));
    assertThat(worker().history().of("w", 4).median()).contains(Duration.ofSeconds(2));
  }

  @Test
  void metricsGiveTheLastSuccessAndTheLastRun() {
    defineW();
    assertThat(worker().metrics())
        .contains("stepworker_last_success_timestamp_seconds{workflow=\"w\"} 0\n")
        .doesNotContain("stepworker_last_duration_seconds{");
    run(3, false);
    long success = clock.instant().getEpochSecond();
    run(4, true);
    run(5, true);
    control(enqueue("w"), new Control.Abort(""));
    for (int round = 0; round < 2; round++) {
      assertThat(worker().metrics().lines())
          .contains(
              "stepworker_last_success_timestamp_seconds{workflow=\"w\"} " + success,
              "stepworker_last_duration_seconds{workflow=\"w\"} 5.000",
              "stepworker_consecutive_failures{workflow=\"w\"} 2",
              "stepworker_last_failed_items{workflow=\"w\"} 0");
      pruneAll();
    }
  }

  @Test
  void theMetricOfTheCheckTurnsWithItWhenAJobIsOverdue() {
    defineW();
    enqueue("w");
    clock.advance(Health.LONGEST_WAIT.minusMillis(1));
    assertThat(worker().troubles(JobFilter.all(), Duration.ofDays(1))).isEmpty();
    assertThat(worker().metrics().lines()).contains("stepworker_check_ok 1");
    clock.advance(Duration.ofMillis(1));
    assertThat(worker().troubles(JobFilter.all(), Duration.ofDays(1))).hasSize(1);
    assertThat(worker().metrics().lines()).contains("stepworker_check_ok 0");
  }

  @Test
  void aResumedJobStaysInTheHistoryAndIsTheLastRunOnceItEnds() {
    defineW();
    long resumed = run(1, true);
    for (int i = 0; i < 11; i++) {
      run(2, false);
    }
    control(resumed, new Control.Resume());
    assertThat(ids("w", 20)).hasSize(12).endsWith(resumed);
    tick();
    long success = clock.instant().getEpochSecond();
    for (int round = 0; round < 2; round++) {
      assertThat(ids("w", 2)).containsExactly(resumed, resumed + 11);
      assertThat(worker().metrics().lines())
          .contains(
              "stepworker_last_success_timestamp_seconds{workflow=\"w\"} " + success,
              "stepworker_last_duration_seconds{workflow=\"w\"} 3.000");
      pruneAll();
    }
  }

  @Test
  void aJobThatWasBookedThousandsOfRunsAgoIsTheLastRunAndIsKept() throws SQLException {
    defineW();
    long booked = enqueue("w");
    store(List.of(new Batch("w", "done", 2, 6000)));
    clock.advance(Duration.ofHours(1));
    fail = true;
    tick();
    for (int round = 0; round < 2; round++) {
      assertThat(ids("w", 2)).containsExactly(booked, 6001L);
      pruneAll();
    }
  }

  @Test
  void aThousandRunsAndTheLastSuccessAreKept() throws SQLException {
    defineW();
    store(List.of(new Batch("w", "done", 1, 1000), new Batch("w", "failed", 1001, 10_300)));
    String success =
        "stepworker_last_success_timestamp_seconds{workflow=\"w\"} "
            + (clock.instant().getEpochSecond() + 1);
    assertThat(worker().metrics().lines()).contains(success);
    pruneAll();
    assertThat(ids("w", 1000)).hasSize(1000).startsWith(11_300L).endsWith(10_301L);
    assertThat(column("select count(*) from past_runs")).containsExactly("1001");
    assertThat(column("select dropped_through from history_limits")).containsExactly("999");
    assertThat(worker().metrics().lines()).contains(success);
  }

  @Test
  void theNewestRunsAreFoundAmongAnyBacklog() throws SQLException {
    List<String> states = List.of("pending", "pending", "done", "failed", "aborted");
    Random random = new Random(17);
    List<Batch> batches = new ArrayList<>();
    // With many workflows, each gets a small window.
    for (int id = 1, i = 0; i < 500; i++) {
      String state = i % 83 == 0 ? "started" : states.get(random.nextInt(states.size()));
      int count =
          1 + random.nextInt(state.equals("pending") ? 150 : state.equals("started") ? 1 : 4);
      batches.add(new Batch("w" + random.nextInt(50), state, id, count));
      id += count;
    }
    store(batches);
    for (int most : List.of(1, 3, 20)) {
      assertThat(worker().history().all(most))
          .hasSize(50)
          .allSatisfy(
              history ->
                  assertThat(history.runs().stream().map(Run::id))
                      .as(history.workflow())
                      .containsExactlyElementsOf(newest(batches, history.workflow(), most)));
    }
  }

  private static List<Long> newest(List<Batch> batches, String workflow, int most) {
    return batches.stream()
        .filter(each -> each.workflow().equals(workflow) && !each.state().equals("pending"))
        .flatMap(each -> LongStream.range(each.first(), each.first() + each.count()).boxed())
        .sorted(Comparator.reverseOrder())
        .limit(most)
        .toList();
  }

  @Test
  void aRemovedWorkflowLeavesTheListFirstAndIsForgottenMuchLater() throws IOException {
    write("worker.yaml", "keep: {done: 1s}");
    write("workflows/stays.yaml", STEPS);
    write("workflows/other.yaml", STEPS);
    write("events/e.yaml", "fields: {}");
    write("rules/r.yaml", "{on: e, then: [{uses: log, with: {message: hello}}]}");
    write("workflows/gone.yaml", STEPS);
    List.of("stays", "gone").forEach(this::enqueue);
    worker().emit(NewEvent.of("e"));
    tick();
    Files.delete(home.resolve("workflows/gone.yaml"));
    tick();
    assertThat(listed()).containsExactly("gone", "other", "rule.r", "stays");
    assertThat(worker().metrics()).doesNotContain("\"gone\"").contains("\"rule.r\"");
    pruneAll();
    assertThat(listed()).containsExactly("other", "rule.r", "stays");
    assertThat(ids("gone", 5)).hasSize(1);

    clock.advance(Duration.ofDays(310));
    worker().run(enqueue("other"));
    pruneAll();
    assertThat(ids("stays", 5)).hasSize(1);
    assertThat(ids("rule.r", 5)).hasSize(1);
    assertThatThrownBy(() -> ids("gone", 5)).isInstanceOf(BadInputException.class);
  }

  @Test
  void onlyTheLatestOfManyRemovedWorkflowsAreKept() throws SQLException {
    List<Batch> batches = new ArrayList<>();
    for (int id = 1; id <= 205; id++) {
      batches.add(new Batch("gone" + id, "done", id, 1));
    }
    store(batches);
    pruneAll();
    assertThat(column("select count(*) || ' from ' || min(id) from past_runs"))
        .containsExactly("200 from 6");
  }

  @Test
  void messagesAreListedOnlyWhenTheyFail() {
    write("worker.yaml", "notify: {on: [done], run: 'test ! -e broken || exit 3'}");
    write("workflows/w.yaml", STEPS);
    enqueue("w");
    tick();
    tick();
    assertThat(ids("rule.-notify.run", 5)).hasSize(1);
    assertThat(listed()).containsExactly("w");
    write("broken", "");
    enqueue("w");
    for (int attempt = 0; attempt < 7; attempt++) {
      tick();
      clock.advance(Duration.ofHours(1));
    }
    assertThat(listed()).containsExactly("rule.-notify.run", "w");
  }

  @Test
  @Tag("one-database")
  void aBackupHasTheHistory() {
    defineW();
    run(3, false);
    pruneAll();
    worker().backup(home.resolve("copy.db"), false);
    try (Worker copy = builder().database(home.resolve("copy.db").toString()).open()) {
      assertThat(copy.history().of("w", 5).runs())
          .hasSize(1)
          .isEqualTo(worker().history().of("w", 5).runs());
    }
  }

  @Test
  @Tag("one-database")
  void theTestKitHasTheHistory() {
    Workflow workflow = Workflow.named("w").step(traced("a")).build();
    try (TestWorker test = TestWorker.builder().workflow(workflow).open()) {
      test.run(NewJob.of("w"));
      assertThat(test.worker().history().of("w", 5).runs()).singleElement().matches(Run::succeeded);
    }
  }
}
