package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs random families with locks and a concurrency limit. After each tick, no limit is exceeded,
 * and no job waits that a plain model would start. In the end either all jobs are done, or a circle
 * is reported; and a circle is never reported for jobs that can go on.
 */
@Tag("many-cases")
class FamilyLockModelTest extends EngineTestBase {
  private static final List<String> LOCKS = List.of("a", "b", "c", "d");
  private static final String LIMITED = "limited";
  private static final String SINGLE = "single";
  private static final Map<String, Integer> LIMITS =
      Map.of("a", 1, "b", 1, "c", 2, "d", 3, LIMITED, 2, SINGLE, 1);
  private static final Pattern ADVICE = Pattern.compile("circle: .* worker abort (\\d+)$");

  private final Set<Long> mayFinish = ConcurrentHashMap.newKeySet();
  private final Map<Long, JobView> jobs = new TreeMap<>();
  private Random random = new Random(0);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void familiesKeepToTheLimitsAndBlockEachOtherOnlyInReportedCircles(int seed) {
    random = new Random(seed);
    String parent =
        """
        lock: "${{ data.x }}"
        steps:
          - name: fan
            for-each: {list: "${{ data.below }}"}
            parallel: 3
            on-error: continue
            workflow: "${{ item.workflow }}"
            with: {x: "${{ item.x }}", below: "${{ item.below }}"}
        """;
    write("worker.yaml", "locks: {c: 2, d: 3}");
    write("workflows/parent.yaml", parent);
    write("workflows/limited.yaml", "concurrency: 2\n" + parent);
    write("workflows/single.yaml", "concurrency: 1\n" + parent);
    define(
        Workflow.named("leaf")
            .lock("${{ data.x }}")
            .step(
                Step.longRunning(
                    "hold",
                    job -> mayFinish.contains(job.id()) ? Outcome.done() : Outcome.suspend())));
    for (int i = 0; i < 60; i++) {
      clock.advance(Duration.ofMillis(1));
      act();
      tickAndCheck();
    }
    finishAll();
  }

  private void act() {
    List<JobView> unfinished = unfinished().toList();
    int choice = random.nextInt(100);
    if (choice < 20 || unfinished.isEmpty()) {
      Map<String, Object> plan = plan(2);
      enqueue(NewJob.of((String) plan.get("workflow")).with(plan).priority(random.nextInt(3)));
    } else if (choice < 27) {
      control(any(unfinished).id(), new Control.Abort(""));
    } else if (choice < 35) {
      control(any(List.copyOf(jobs.values())).id(), new Control.Resume());
    } else if (choice < 45) {
      tick(TickOptions.defaults().filter(JobFilter.all().parent(any(unfinished).id())));
    } else {
      unfinished.stream()
          .filter(job -> random.nextInt(3) == 0)
          .forEach(job -> mayFinish.add(job.id()));
    }
  }

  private Map<String, Object> plan(int depth) {
    boolean leaf = random.nextInt(depth == 0 ? 2 : 4) == 0;
    List<Map<String, Object>> below = new ArrayList<>();
    for (int left = leaf || depth == 0 ? 0 : 1 + random.nextInt(3); left > 0; left--) {
      below.add(plan(depth - 1));
    }
    return Map.of(
        "workflow",
        leaf ? "leaf" : any(List.of("parent", LIMITED, SINGLE, SINGLE)),
        "x",
        any(LOCKS),
        "below",
        below);
  }

  private <T> T any(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private void tickAndCheck() {
    tick(TickOptions.defaults().parallel(1 + random.nextInt(4)));
    worker().jobs(JobFilter.all(), 10_000).forEach(job -> jobs.put(job.id(), job));
    List<JobView> holders = started().stream().map(jobs::get).toList();
    LIMITS.forEach(
        (name, limit) -> assertThat(users(name, holders)).as(name).isLessThanOrEqualTo(limit));
    assertThat(unfinished().filter(job -> !holders.contains(job)))
        .as("the jobs that wait")
        .noneMatch(job -> fits(job, holders));
  }

  /** A resumed job has had turns, and yet must take its locks again. */
  private List<Long> started() {
    try {
      return column("select id from jobs where standing = 'started'").stream()
          .map(Long::valueOf)
          .toList();
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  private Stream<JobView> unfinished() {
    return jobs.values().stream().filter(job -> job.state().isUnfinished());
  }

  private static boolean needs(JobView job, String name) {
    return job.locks().contains(name) || job.workflow().equals(name);
  }

  private boolean isBelow(JobView job, JobView other) {
    Long parent = job.parent();
    return parent != null && (parent == other.id() || isBelow(jobs.get(parent), other));
  }

  private Stream<JobView> notLending(String name, List<JobView> holders) {
    List<JobView> all = holders.stream().filter(job -> needs(job, name)).toList();
    return all.stream().filter(job -> all.stream().noneMatch(other -> isBelow(other, job)));
  }

  private long users(String name, List<JobView> holders) {
    return notLending(name, holders).count();
  }

  private boolean fits(JobView job, List<JobView> holders) {
    return LIMITS.keySet().stream()
        .filter(name -> needs(job, name))
        .allMatch(
            name ->
                users(name, holders) < LIMITS.get(name)
                    || notLending(name, holders).anyMatch(holder -> isBelow(job, holder)));
  }

  /** Lets all leaves finish, and follows the advice whenever nothing moves any more. */
  private void finishAll() {
    LongStream.range(0, 10_000).forEach(mayFinish::add);
    while (unfinished().findAny().isPresent()) {
      List<Long> reported = toAbort();
      tickAndCheck();
      assertThat(reported)
          .as("jobs in a circle")
          .allMatch(id -> jobs.get(id).state().isUnfinished());
      if (unfinished().findAny().isPresent() && tick().turns() == 0) {
        assertThat(toAbort()).as("the circles that hold the rest").isNotEmpty();
        control(toAbort().get(0), new Control.Abort(""));
      }
    }
  }

  private List<Long> toAbort() {
    return worker().troubles(JobFilter.all(), Duration.ofDays(1)).stream()
        .flatMap(trouble -> ADVICE.matcher(trouble).results())
        .map(match -> Long.valueOf(match.group(1)))
        .toList();
  }
}
