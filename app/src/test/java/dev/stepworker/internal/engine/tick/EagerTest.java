package dev.stepworker.internal.engine.tick;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Problem;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class EagerTest extends EngineTestBase {
  private Step longTraced(String name) {
    return Step.longRunning(
        name,
        job -> {
          trace.add(job.id() + name);
          return Outcome.done();
        });
  }

  @Test
  void jobGoesBehindTheOthersAfterEachTurnAndEndsInOneTick() {
    Step moveOn =
        Step.longRunning(
            "a",
            job -> {
              trace.add(job.id() + "a");
              clock.advance(Duration.ofMillis(1));
              return Outcome.done();
            });
    define(Workflow.named("eager").eager(true).step(moveOn).step(longTraced("b")));
    define("plain", longTraced("a"), longTraced("b"));
    List<Long> ids = List.of(enqueue("eager"), enqueue("eager"), enqueue("plain"));

    tick(TickOptions.defaults().parallel(1));

    assertThat(trace).containsExactly("1a", "2a", "3a", "1b", "2b");
    assertThat(ids.stream().map(this::position)).containsExactly("done", "done", "pending b");
  }

  @Test
  void notYetWaitsAMinute() {
    write(
        "workflows/w.yaml",
        "{eager: true, steps: [{name: ask, run: 'echo asked >> trace; exit 75'}]}");
    enqueue("w");

    tick();
    clock.advance(Duration.ofSeconds(59));
    tick();
    assertThat(lines("trace")).hasSize(1);
    clock.advance(Duration.ofSeconds(1));
    tick();

    assertThat(lines("trace")).hasSize(2);
  }

  @Test
  void tickStaysForShortWaitsOfEagerJobsOnlyAndTheyHoldNoPlace() {
    write(
        "workflows/eager.yaml",
        """
        eager: true
        steps:
          - {name: nap, sleep: 400ms}
          - {name: flaky, retry: {delay: 100ms}, run: 'echo flaky >> trace; test -e tried || { touch tried; false; }'}
          - {name: far, sleep: 1h}
        """);
    write(
        "workflows/plain.yaml",
        "steps: [{name: a, run: echo plain >> trace}, {name: nap, sleep: 30s}]");
    try (Worker onRealClock = builder().clock(Clock.systemUTC()).open()) {
      long eager = onRealClock.enqueue(NewJob.of("eager"));
      long plain = onRealClock.enqueue(NewJob.of("plain"));

      onRealClock.tick(TickOptions.defaults().parallel(1));

      assertThat(lines("trace")).containsExactly("plain", "flaky", "flaky");
      assertThat(List.of(position(eager), position(plain)))
          .containsExactly("pending far", "pending nap");
    }
  }

  @Test
  void tickStaysForAWaitThatAnEarlierTickBegan() {
    write("workflows/w.yaml", "{eager: true, steps: [{name: nap, sleep: 1s}]}");
    try (Worker onRealClock = builder().clock(Clock.systemUTC()).open()) {
      long id = onRealClock.enqueue(NewJob.of("w"));
      onRealClock.tick(TickOptions.defaults().limit(1));
      assertThat(position(id)).isEqualTo("pending nap");

      onRealClock.tick();

      assertThat(position(id)).isEqualTo("done");
    }
  }

  @Test
  void checkPointsToEagerOnceForAWaitOfUnderAMinute() {
    String steps = "steps: [{name: a, sleep: 5s}, {name: b, poll: 2s, run: 'true'}]\n";
    write("workflows/short.yaml", steps);
    write("workflows/eager.yaml", "eager: true\n" + steps);
    write("workflows/retries.yaml", "{retry: {delay: 10s}, steps: [{name: a, run: 'true'}]}");
    write("workflows/minute.yaml", "steps: [{name: a, sleep: 1m}]");

    assertThat(worker().check())
        .allMatch(problem -> problem.warning() && problem.message().contains("'eager: true'"))
        .extracting(Problem::file)
        .containsExactlyInAnyOrder("workflows/short.yaml", "workflows/retries.yaml");
  }
}
