package dev.stepworker.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.RuleVerdict;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
class TestWorkerTest {
  private static TestWorker open(Step... steps) {
    Workflow.Builder workflow = Workflow.named("w");
    Arrays.stream(steps).forEach(workflow::step);
    return TestWorker.builder()
        .workflow(workflow.build())
        .plugin(registry -> registry.add(EventType.named("paid")))
        .maxCheckpoints(400)
        .open();
  }

  @Test
  void runToEndPassesALockFromJobToJob() {
    Workflow workflow =
        Workflow.named("w").lock("disk").step(Step.sleep("hold", Duration.ofHours(1))).build();
    try (TestWorker worker = TestWorker.builder().workflow(workflow).open()) {
      worker.enqueue(NewJob.of("w"));
      worker.enqueue(NewJob.of("w"));
      worker.enqueue(NewJob.of("w").priority(9));
      Instant start = worker.clock().instant();
      worker.runToEnd();
      assertThat(worker.jobs())
          .extracting(job -> Duration.between(start, job.finishedAt()).toHours())
          .containsExactly(2L, 3L, 1L);
    }
  }

  @Test
  void aTickGivesEachDueJobOneTurnByPriorityNewOnesToo() {
    List<String> trace = new ArrayList<>();
    try (TestWorker test =
        open(
            Step.instant(
                "a",
                job -> {
                  trace.add("a" + job.id());
                  if (job.id() == 1) {
                    job.enqueue(NewJob.of("w"));
                  }
                }),
            Step.instant("b", job -> trace.add("b" + job.id())).asLong())) {
      test.enqueue(NewJob.of("w"));
      test.enqueue(NewJob.of("w").priority(9));
      test.tick();
      assertThat(trace).containsExactly("a2", "a1", "a3");
      test.tick();
      assertThat(trace).containsExactly("a2", "a1", "a3", "b2", "b1", "b3");
    }
  }

  @Test
  void runningToTheEndSkipsOverEveryKindOfWaitAndPrunesNothing() {
    AtomicInteger polls = new AtomicInteger();
    AtomicInteger suspensions = new AtomicInteger();
    try (TestWorker test =
        open(
            Step.sleep("sleep", "40d"),
            Step.of(
                "retry",
                job -> {
                  if (job.attempt() < 3) {
                    throw new IOException("down");
                  }
                  return Outcome.done();
                }),
            Step.of(
                "poll", job -> polls.incrementAndGet() <= 2 ? Outcome.suspend() : Outcome.done()),
            Step.of(
                "suspend",
                job ->
                    suspensions.incrementAndGet() == 1
                        ? Outcome.suspendFor(Duration.ofHours(5))
                        : Outcome.done()),
            Step.instant("rate", job -> job.log("item " + job.item().text()))
                .forEach(Source.list(List.of(1, 2)))
                .rate(1, Duration.ofHours(1)))) {
      Instant start = test.clock().instant();
      JobView job = test.run(NewJob.of("w"));
      assertThat(job.state()).isEqualTo(JobState.DONE);
      assertThat(Duration.between(start, job.finishedAt())).isEqualTo(Duration.parse("P40DT6H5M"));
      assertThat(test.log(job.id())).contains("down", "item 2");

      test.run(NewJob.of("w"));
      assertThat(test.jobs()).extracting(JobView::id).containsExactly(1L, 2L);
    }
  }

  @Test
  void jobsThatCanNeverEndAreNamedWithWhatHoldsThem() {
    try (TestWorker test = open(Step.waitFor("pay", "paid", null, null))) {
      long id = test.enqueue(NewJob.of("w"));
      test.enqueue(NewJob.of("w").after(id));
      long paused = test.enqueue(NewJob.of("w").paused());
      assertThatThrownBy(test::runToEnd)
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll(
              "3 jobs can never end",
              "job 1 (w) at step 'pay': waits for the event paid",
              "waits for job 1",
              "paused");

      test.emit(NewEvent.of("paid"));
      test.worker().control(JobFilter.id(paused), new Control.Resume());
      test.runToEnd();
      assertThat(test.jobs()).extracting(JobView::state).containsOnly(JobState.DONE);
    }
  }

  @Test
  void aWaitWithATimeoutRunsOut() {
    try (TestWorker test = open(Step.waitFor("pay", "paid", null, Duration.ofDays(3)))) {
      assertThat(test.run(NewJob.of("w")).error()).contains("within 3d");
    }
  }

  @Test
  void aStepThatSaysNotYetForEverFailsTheTest() {
    try (TestWorker test = open(Step.of("poll", job -> Outcome.suspend()))) {
      assertThatThrownBy(() -> test.run(NewJob.of("w")))
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll("job 1 (w) at step 'poll' does not end", "not yet");
    }
  }

  @Test
  void aStepThatRepeatsForEverFailsTheTest() {
    try (TestWorker test = open(Step.longRunning("spin", job -> Outcome.repeat()))) {
      test.enqueue(NewJob.of("w"));
      assertThatThrownBy(test::tick)
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll("no end after 400 checkpoints", "step 'spin'", "maxCheckpoints");
    }
  }

  @Test
  void onlyTicksFollowSchedules() {
    try (TestWorker test =
        TestWorker.builder()
            .file("workflows/w.yaml", "{schedule: '* * * * *', steps: [{name: a, sleep: 5m}]}")
            .open()) {
      test.tick();
      test.clock().advance(Duration.ofMinutes(1));
      test.tick();
      test.runToEnd();
      assertThat(test.jobs()).extracting(JobView::state).containsExactly(JobState.DONE);
    }
  }

  @Test
  void aRuleInJavaIsOnAndItsConditionGetsItsRetries() {
    Rule rule =
        Rule.named("thank")
            .on("paid")
            .when(When.expression("1 / (now < timestamp('2027-03-01T09:10:00Z') ? 0 : 1) == 1"))
            .then(Step.instant("say", job -> job.log("thanks")));
    try (TestWorker test =
        TestWorker.builder().file("events/paid.yaml", "label: Paid").rule(rule).open()) {
      test.emit(NewEvent.of("paid"));
      test.tick();
      assertThat(test.events().get(0).verdicts())
          .extracting(RuleVerdict::verdict)
          .containsExactly("threw");
      test.runToEnd();
      assertThat(test.log(1)).contains("thanks");
    }
  }

  @Test
  void aCopiedHomeAndItsDatabaseAreLeftAlone(@TempDir Path real) throws IOException {
    ScratchHome.write(
        real.resolve("workflows/w.yaml"), "steps: [{name: a, run: 'echo ${WHO:-nobody} > out'}]");
    ScratchHome.write(
        real.resolve("worker.yaml"),
        "{database: " + real.resolve("real.db") + ", env: {WHO: ada}}");
    ScratchHome.write(real.resolve("secrets.env"), "WHO=secret");
    TestWorker.Builder builder = TestWorker.builder().copy(real);
    Path home;
    try (TestWorker test = builder.open()) {
      home = test.home();
      test.run(NewJob.of("w"));
      assertThat(test.lines("out")).containsExactly("nobody");
    }
    try (TestWorker test = builder.copy(real, "worker.yaml").open()) {
      test.run(NewJob.of("w"));
      assertThat(test.lines("out")).containsExactly("ada");
    }
    assertThat(home).doesNotExist();
    assertThat(real.toFile().list())
        .containsExactlyInAnyOrder("workflows", "worker.yaml", "secrets.env");
  }

  @Test
  void mistakesAreRefusedWithTheirCause(@TempDir Path empty) {
    assertThatThrownBy(TestWorker.builder().file("rules/r.yaml", "{on: job.done, thne: []}")::open)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("rules/r.yaml:1", "thne");
    for (String path : List.of("../x", empty.resolve("x").toString(), "state/worker.db", ".")) {
      assertThatThrownBy(() -> TestWorker.builder().file(path, ""))
          .hasMessageContaining("inside the home");
    }
    assertThatThrownBy(() -> TestWorker.builder().copy(empty))
        .hasMessageContaining("has no definitions");
    assertThatThrownBy(() -> TestWorker.builder().copy(empty, "rules"))
        .hasMessageContaining("does not exist");
  }

  @Test
  void aClockInAnotherZoneMovesAlong() {
    MovableClock clock = new MovableClock();
    Clock berlin = clock.withZone(ZoneId.of("Europe/Berlin"));
    clock.advance(Duration.ofHours(1));
    assertThat(LocalTime.now(berlin)).isEqualTo("11:00");
  }
}
