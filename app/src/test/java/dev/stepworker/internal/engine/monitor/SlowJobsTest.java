package dev.stepworker.internal.engine.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Notify;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.EventView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class SlowJobsTest extends EngineTestBase {
  @BeforeEach
  void listen() {
    write(
        "rules/r.yaml",
        """
        on: job.slow
        then: [{name: a, run: 'echo "$WHAT" >> heard', env: {WHAT: "${{ event.job.id }} ${{ event.slow_after }}"}}]
        """);
    write("workflows/w.yaml", "slow-after: 2h\nsteps: [{name: nap, sleep: 9h}]");
  }

  private void tickAfter(Duration time) {
    clock.advance(time);
    tick();
  }

  private List<EventView> events() {
    return worker().events().recent("job.slow", 1000);
  }

  @Test
  void aWaitingJobIsSlowOnceCountingFromItsStart() {
    long id = enqueue("w");
    tickAfter(Duration.ofHours(5));
    tickAfter(Duration.ofMinutes(119));
    assertThat(events()).isEmpty();
    tickAfter(Duration.ofMinutes(1));
    assertThat(lines("heard")).containsExactly(id + " 2h");
    tickAfter(Duration.ofHours(3));
    tickAfter(Duration.ofHours(9));
    assertThat(position(id)).isEqualTo("done");
    assertThat(events()).hasSize(1);
    assertThat(notices)
        .containsExactly("job 1 (w) is slow: it is unfinished after 2h (see: worker status 1)");
  }

  @Test
  void aJobIsFoundInTheMiddleOfItsCall() {
    define(
        Workflow.named("long")
            .slowAfter(Duration.ofSeconds(5))
            .step(
                Step.instant(
                    "a",
                    job -> {
                      clock.advance(Duration.ofSeconds(6));
                      until(() -> !notices.isEmpty());
                    })));
    long id = enqueue("long");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(events()).hasSize(1);
  }

  @Test
  void aJobThatEndsInTimeIsNeverSlow() {
    write("workflows/w.yaml", "slow-after: 2h\nsteps: [{name: nap, sleep: 1h}]");
    enqueue("w");
    tick();
    tickAfter(Duration.ofHours(1));
    tickAfter(Duration.ofHours(5));
    assertThat(events()).isEmpty();
  }

  @Test
  void aResumedJobHasItsTimeAnew() {
    long id = enqueue("w");
    tick();
    control(id, new Control.Abort("stop"));
    clock.advance(Duration.ofHours(3));
    control(id, new Control.Resume());
    tick();
    assertThat(events()).isEmpty();
    tickAfter(Duration.ofHours(2));
    assertThat(events()).hasSize(1);
  }

  @Test
  void overlappingTicksEmitOneEventForEachJob() {
    write("rules/r.yaml", "on: job.slow\nthen: [{name: a, uses: log, with: {message: slow}}]");
    for (int i = 0; i < 120; i++) {
      enqueue("w");
    }
    tick();
    clock.advance(Duration.ofHours(2));
    Stream.of(open(), open(), open())
        .map(
            each ->
                CompletableFuture.runAsync(
                    () -> each.tick(TickOptions.defaults()), task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
    assertThat(events()).hasSize(120);
  }

  @Test
  void aWorkerThatLacksTheWorkflowLeavesItsJobToOneThatKnowsWhomToTell() {
    try (Worker cron = builder().open()) {
      define(
          Workflow.named("embedded")
              .slowAfter(Duration.ofHours(2))
              .notify(Notify.inherited().on("slow").run("echo $WORKER_EVENT >> told"))
              .step(Step.sleep("nap", Duration.ofHours(9))));
      enqueue("embedded");
      tick();
      clock.advance(Duration.ofHours(2));
      cron.tick(TickOptions.defaults());
      tick();
    }
    assertThat(lines("told")).containsExactly("job.slow");
  }

  @Test
  void aJobWhoseWorkflowIsGoneIsSlowALittleLater() throws IOException {
    enqueue("w");
    tick();
    Files.delete(home.resolve("workflows/w.yaml"));
    tickAfter(Duration.ofMinutes(125));
    assertThat(events()).hasSize(1);
  }

  @Test
  void aHomesOwnEventOfThatNameKeepsItsMeaning() {
    write("events/job.slow.yaml", "fields: {who: string}");
    write("rules/r.yaml", "on: job.slow\nthen: [{name: a, run: 'true'}]");
    enqueue("w");
    tick();
    tickAfter(Duration.ofHours(3));
    assertThat(notices).singleElement().asString().contains("is slow");
    assertThat(events()).isEmpty();
  }

  @Test
  @Tag("one-database")
  void checkRefusesALimitThatIsNoLength() {
    write("workflows/w.yaml", "slow-after: 0s\nsteps: [{name: nap, sleep: 9h}]");
    assertThat(worker().check()).singleElement().asString().contains("w.yaml:1:13", "slow-after");
  }
}
