package dev.stepworker.faults;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.api.NewJob;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("any-database")
class RandomKillsIT extends FaultTestBase {
  private static final long SEED = Long.getLong("kills.seed", 20270301);
  private static final int KILLS =
      Integer.getInteger("kills.count", TestPostgres.IS_CHOSEN ? 8 : 16);
  private static final int PARENTS = 6 * KILLS;
  private static final int PLACES = 4;

  /** A line of the trace; each tick is a round. */
  private record Noted(long job, String step, String key, int round) {
    static Noted parse(String line) {
      String[] words = line.split(" ", -1);
      return new Noted(Long.parseLong(words[0]), words[1], words[2], Integer.parseInt(words[3]));
    }
  }

  private int round;

  @Test
  void ticksKilledAtRandomLoseNothingAndRepeatOnlyCallsInFlight() throws IOException {
    install(Family.class);
    home.write("worker.yaml", "{max-crashes: 1000, pass-env: [ROUND], parallel: " + PLACES + "}");
    Path trace = home.write("trace", "");
    Random random = new Random(SEED);
    List<String> children = new ArrayList<>();
    int killed = 0;
    while (round < KILLS) {
      // New parents in each round keep all kinds of step under way at every kill.
      for (int i = 0; i < PARENTS / KILLS; i++) {
        long id =
            worker()
                .enqueue(
                    NewJob.of("parent")
                        .with("calls", 0)
                        .with("born", 0)
                        .priority(random.nextInt(10)));
        IntStream.rangeClosed(1, Family.CHILDREN).forEach(n -> children.add(id + "." + n));
      }
      killed += killATick(trace, random, () -> {}) ? 1 : 0;
    }
    for (int i = 0; i < 2; i++) {
      assertThat(startTick().finish()).isEqualTo(new ProcessHome.Result(0, "", ""));
    }

    List<JobView> jobs = worker().status(JobFilter.all(), 10 * PARENTS).jobs();
    assertThat(killed).as("ticks that the kill found running").isGreaterThan(KILLS / 2);
    assertThat(jobs).extracting(JobView::state).containsOnly(JobState.DONE);
    assertThat(jobs)
        .filteredOn(job -> job.workflow().equals("child"))
        .extracting(job -> String.valueOf(requireNonNull(job.data()).get("name")))
        .containsExactlyInAnyOrderElementsOf(children);
    assertCalls(jobs, trace().stream().map(Noted::parse).toList());
  }

  @Test
  void everyJobCleansUpOnceHoweverItEndsAndWhereverItsTicksAreKilled() throws IOException {
    install(Orders.class);
    home.write(
        "worker.yaml",
        "{max-crashes: 1000, pass-env: [ROUND], parallel: %d, locks: {stock: %d}}"
            .formatted(PLACES, Orders.STOCK));
    Path trace = home.write("trace", "");
    Random random = new Random(SEED);
    Set<Integer> killed = new HashSet<>();
    Set<Long> undone = ConcurrentHashMap.newKeySet();
    while (round < KILLS * 3 / 4) {
      for (int i = 0; i < 6; i++) {
        worker().enqueue(Orders.any(random));
      }
      Random choices = new Random(random.nextLong());
      if (killATick(trace, random, () -> abortOne(choices, undone))) {
        killed.add(round - 1);
      }
    }
    assertThat(startTick().finish().code()).isZero();

    List<JobView> jobs = worker().jobs(JobFilter.all(), 10 * PARENTS);
    assertThat(killed).as("ticks that the kill found running").hasSizeGreaterThan(KILLS / 4);
    assertThat(jobs)
        .extracting(JobView::state)
        .containsOnly(JobState.DONE, JobState.FAILED, JobState.ABORTED);
    OrderTrace calls = new OrderTrace(trace());
    calls.assertRepeatsOnlyAfter(killed);
    jobs.forEach(
        job ->
            calls.assertCleanup(job, job.state() == JobState.FAILED || undone.contains(job.id())));
    assertThat(calls.mostAtOnce(jobs)).isBetween(2, Orders.STOCK);
    assertThat(
            jobs.stream()
                .collect(
                    groupingBy(
                        order -> requireNonNull(requireNonNull(order.data()).get("customer"))))
                .values())
        .as("the jobs of each customer")
        .allMatch(ofCustomer -> calls.mostAtOnce(ofCustomer) == 1);
    assertLocksAreFree();
  }

  @Test
  void killsCreateNoChildTwiceAndRepeatOnlyItemsInFlight() throws IOException {
    install(Forks.class);
    home.write("worker.yaml", "{" + ForkKills.SETTINGS + "}");
    new ForkKills(worker(), List.of(home)).run(SEED, KILLS * 3 / 8);
  }

  /** New jobs take all that there is of each lock, and go to sleep with it. */
  private void assertLocksAreFree() {
    List<Long> keepers = new ArrayList<>();
    for (int i = 0; i < Orders.STOCK; i++) {
      keepers.add(enqueue("keep-stock"));
    }
    for (int i = 0; i < Orders.CUSTOMERS; i++) {
      keepers.add(worker().enqueue(NewJob.of("keep-customer").with("customer", i)));
    }
    worker().tick();
    assertThat(keepers).allSatisfy(id -> assertThat(job(id).reason()).contains("sleeps"));
  }

  /** Aborts a running job, if there is one, with or without its undos. */
  private void abortOne(Random random, Set<Long> undone) {
    List<JobView> running = worker().jobs(JobFilter.all().state(JobState.RUNNING), PLACES);
    if (running.isEmpty()) {
      return;
    }
    JobView job = running.get(random.nextInt(running.size()));
    if (random.nextBoolean()) {
      worker().control(JobFilter.id(job.id()), new Control.Abort(""));
    } else {
      // On a job that is aborted by now, this would rightly run its finally steps again.
      JobFilter ifRunning = JobFilter.id(job.id()).state(JobState.RUNNING);
      undone.addAll(worker().control(ifRunning, new Control.AbortAndUndo("")).changed());
    }
  }

  /**
   * Mostly among its calls; now and then while it starts, recovers or makes its first claims.
   *
   * @param meanwhile runs at about the moment of the kill
   */
  private boolean killATick(Path trace, Random random, Runnable meanwhile) throws IOException {
    boolean early = random.nextInt(5) == 0;
    long size = Files.size(trace) + (early ? 0 : 1 + random.nextInt(1200));
    long jitter = random.nextInt(early ? 1_500_000_000 : 3_000_000);
    ProcessHome.Running tick = startTick();
    await()
        .atMost(Duration.ofMinutes(1))
        .pollInterval(Duration.ofMillis(1))
        .until(() -> Files.size(trace) >= size || !tick.process().isAlive());
    CompletableFuture<Void> beside =
        CompletableFuture.runAsync(meanwhile, task -> new Thread(task).start());
    LockSupport.parkNanos(jitter);
    kill(tick);
    beside.join();
    assertThat(tick.err().lines()).allMatch(line -> line.contains(Orders.BROKE));
    return tick.finish().code() == 137;
  }

  private ProcessHome.Running startTick() {
    home.env().put("ROUND", Integer.toString(round++));
    return home.start("run-next", "--budget", "10m");
  }

  private static void assertCalls(List<JobView> jobs, List<Noted> calls) {
    Map<Long, List<Noted>> byJob = calls.stream().collect(groupingBy(Noted::job));
    List<Noted> finished = new ArrayList<>();
    List<Noted> cutOff = new ArrayList<>();
    for (JobView job : jobs) {
      List<Noted> own = byJob.getOrDefault(job.id(), List.of());
      List<String> steps = new ArrayList<>();
      for (int i = 0; i < own.size(); i++) {
        Noted call = own.get(i);
        if (i + 1 < own.size() && own.get(i + 1).key().equals(call.key())) {
          assertThat(own.get(i + 1).step()).isEqualTo(call.step());
          assertThat(own.get(i + 1).round()).as("%s", own).isGreaterThan(call.round());
          cutOff.add(call);
        } else {
          finished.add(call);
          steps.add(call.step());
        }
      }
      assertThat(String.join(" ", steps))
          .as("%s", own)
          .isEqualTo(
              job.workflow().equals("child") ? "shell last" : "first shell spawn spawn spawn last");
      assertThat(job.data()).as("%s", own).containsEntry("calls", (long) steps.size());
    }
    assertThat(finished).extracting(Noted::key).doesNotHaveDuplicates();
    assertThat(cutOff.stream().collect(groupingBy(Noted::round)).values())
        .as("the calls of each killed tick that ran again")
        .isNotEmpty()
        .allMatch(inFlight -> inFlight.size() <= PLACES);
  }
}
