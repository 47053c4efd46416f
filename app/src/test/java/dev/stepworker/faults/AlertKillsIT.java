package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.ProcessHome;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("any-database")
class AlertKillsIT extends FaultTestBase {
  private static final int JOBS = 16;

  @Test
  void eachStreakHasOneMessageThroughKillsAndOverlappingTicks() {
    home.write(
        "worker.yaml",
"""
max-crashes: 100
notify:
  after-failures: 3
  run: echo "$WORKER_EVENT $WORKER_IDEMPOTENCY_KEY $EVENT_FAILURES" >> told; sleep 0.2
""");
    home.write(
        "workflows/w.yaml",
        "retry: {max-attempts: 1}\n"
            + "steps: [{name: a, run: 'echo call >> trace; sleep 0.1; test -e mended'}]");
    Random random = new Random(17);

    runWithKills(random);
    home.write("mended", "");
    runWithKills(random);

    // A message that a kill has interrupted is sent again, with the same key.
    List<String> told = home.lines("told").stream().distinct().toList();
    assertThat(told).hasSize(2);
    assertThat(told.get(0)).startsWith("workflow.failing ").endsWith(" 3");
    assertThat(told.get(1)).startsWith("workflow.recovered ").endsWith(" " + JOBS);
    assertThat(worker().jobs(JobFilter.all().tag("notify"), 10))
        .extracting(JobView::state)
        .containsExactly(JobState.DONE, JobState.DONE);
  }

  private void runWithKills(Random random) {
    for (int i = 0; i < JOBS; i++) {
      enqueue("w");
    }
    for (int round = 0; round < 2; round++) {
      int calls = trace().size() + 2 + random.nextInt(5);
      List<ProcessHome.Running> ticks = List.of(home.start("run-next"), home.start("run-next"));
      home.until(
          () ->
              trace().size() >= calls
                  || ticks.stream().noneMatch(tick -> tick.process().isAlive()));
      ticks.forEach(FaultTestBase::kill);
    }
    JobFilter unfinished = JobFilter.all().state(JobState.PENDING).state(JobState.RUNNING);
    home.until(
        () -> {
          List.of(home.start("run-next"), home.start("run-next"))
              .forEach(ProcessHome.Running::finish);
          return worker().jobs(unfinished, 1).isEmpty();
        });
  }
}
