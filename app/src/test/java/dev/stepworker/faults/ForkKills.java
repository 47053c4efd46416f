package dev.stepworker.faults;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs jobs of {@link Forks} on some machines, kills all their ticks at random moments, and checks
 * the end.
 */
record ForkKills(Worker worker, List<ProcessHome> machines) {
  static final String SETTINGS = "max-crashes: 1000, parallel: 4";
  private static final int MOST_IN_FLIGHT = 4 * Forks.WIDTH;
  private static final int FORKS_PER_ROUND = 3;

  void run(long seed, int rounds) throws IOException {
    Random random = new Random(seed);
    Path trace = machines.get(0).write("trace", "");
    int killed = 0;
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < FORKS_PER_ROUND; i++) {
        worker.enqueue(NewJob.of("fork").with("trace", trace.toString()));
      }
      long size = Files.size(trace) + 1 + random.nextInt(2500);
      List<ProcessHome.Running> ticks = startTicks(round);
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInterval(Duration.ofMillis(1))
          .until(
              () ->
                  Files.size(trace) >= size
                      || ticks.stream().noneMatch(tick -> tick.process().isAlive()));
      for (ProcessHome.Running tick : ticks) {
        LockSupport.parkNanos(random.nextInt(20_000_000));
        FaultTestBase.kill(tick);
        assertThat(tick.err()).isEmpty();
        killed += tick.finish().code() == 137 ? 1 : 0;
      }
    }
    // The first ticks run the jobs that the kills hit, one by one.
    for (int round = rounds; round < rounds + 3 && hasUnfinishedJob(); round++) {
      assertThat(startTicks(round))
          .map(ProcessHome.Running::finish)
          .containsOnly(new ProcessHome.Result(0, "", ""));
    }
    assertThat(killed).as("ticks that the kill found running").isGreaterThan(rounds / 2);
    assertFamilies(rounds * FORKS_PER_ROUND);
    assertCalls(rounds * FORKS_PER_ROUND, Files.readAllLines(trace));
  }

  private List<ProcessHome.Running> startTicks(int round) {
    machines.forEach(machine -> machine.env().put("ROUND", Integer.toString(round)));
    return machines.stream().map(machine -> machine.start("run-next", "--budget", "10m")).toList();
  }

  private boolean hasUnfinishedJob() {
    return !worker
        .jobs(JobFilter.all().state(JobState.PENDING).state(JobState.RUNNING), 1)
        .isEmpty();
  }

  private void assertFamilies(int forks) {
    List<JobView> jobs = worker.jobs(JobFilter.all(), 10_000);
    assertThat(jobs)
        .hasSize(forks * (1 + 2 * Forks.BRANCHES))
        .extracting(JobView::state)
        .containsOnly(JobState.DONE);
    assertThat(jobs)
        .filteredOn(job -> job.parent() != null)
        .map(job -> value(job, "name"))
        .doesNotHaveDuplicates();
    for (JobView job : jobs) {
      assertThat(value(job, "joined")).isEqualTo(1L);
      if (!job.workflow().equals("branch")) {
        assertThat((List<?>) value(job, "all"))
            .hasSize(job.parent() == null ? Forks.BRANCHES : Forks.ITEMS);
      }
    }
  }

  private void assertCalls(int forks, List<String> lines) {
    Map<String, String> lastRound = new HashMap<>();
    List<String> cutOff = new ArrayList<>();
    for (String line : lines) {
      int space = line.indexOf(' ');
      Optional.ofNullable(lastRound.put(line.substring(0, space), line.substring(space + 1)))
          .ifPresent(cutOff::add);
    }
    assertThat(lines).as("no call is repeated without a kill").doesNotHaveDuplicates();
    assertThat(lastRound).hasSize(forks * (1 + Forks.BRANCHES * (2 + Forks.ITEMS)));
    assertThat(cutOff)
        .allMatch(
            round -> Collections.frequency(cutOff, round) <= machines.size() * MOST_IN_FLIGHT);
  }

  private static Object value(JobView job, String name) {
    return requireNonNull(requireNonNull(job.data()).get(name));
  }
}
