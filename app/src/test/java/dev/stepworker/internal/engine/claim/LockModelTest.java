package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Does random things to jobs with locks, and compares the engine with a model that parks nothing:
 * it goes through all waiting jobs in order, and starts each that fits.
 */
@Tag("many-cases")
class LockModelTest extends EngineTestBase {
  private static final List<String> LOCKS = List.of("a", "b", "c", "d");
  private static final List<String> WORKFLOWS = List.of("one", "two", "limited");
  private static final int CONCURRENCY = 2;

  /** A job of the model. It is started from its first turn until it is finished. */
  private static final class Expected {
    long id;
    String workflow = "";
    List<String> locks = List.of();
    boolean started;
    JobState state = JobState.PENDING;
  }

  private final Map<Long, Expected> model = new TreeMap<>();
  private final Map<String, Integer> limits = new HashMap<>();
  private final Set<Long> mayFinish = ConcurrentHashMap.newKeySet();
  private final Set<Long> called = ConcurrentHashMap.newKeySet();
  private final List<String> history = new ArrayList<>();
  private Random random = new Random(0);

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void engineStartsTheJobsThatTheModelStarts(int seed) {
    random = new Random(seed);
    Step hold =
        Step.longRunning(
            "hold",
            job -> {
              called.add(job.id());
              return mayFinish.contains(job.id()) ? Outcome.done() : Outcome.suspend();
            });
    define(Workflow.named("one").lock("${{ data.x }}").step(hold));
    define(Workflow.named("two").lock("${{ data.x }}").lock("${{ data.y }}").step(hold));
    define(Workflow.named("limited").concurrency(CONCURRENCY).lock("${{ data.x }}").step(hold));
    for (int i = 0; i < 400; i++) {
      clock.advance(Duration.ofMillis(1));
      int choice = random.nextInt(100);
      if (choice < 25 || model.isEmpty()) {
        add();
      } else if (choice < 60) {
        control();
      } else if (choice < 62) {
        changeLimit();
      } else if (choice < 78) {
        finishAHolder();
      } else if (choice < 86) {
        long id = any(List.copyOf(model.keySet()));
        tickBoth(JobFilter.id(id), job -> job.id == id);
      } else if (choice < 92) {
        String workflow = any(WORKFLOWS);
        tickBoth(JobFilter.all().workflow(workflow), job -> job.workflow.equals(workflow));
      } else {
        tickBoth(JobFilter.all(), job -> true);
      }
    }
    finishAll();
  }

  private <T> T any(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private void add() {
    Expected job = new Expected();
    job.workflow = any(WORKFLOWS);
    String x = any(LOCKS);
    String y = any(LOCKS);
    job.locks = job.workflow.equals("two") ? List.of(x, y) : List.of(x);
    job.id =
        enqueue(NewJob.of(job.workflow).with(Map.of("x", x, "y", y)).priority(random.nextInt(3)));
    model.put(job.id, job);
    history.add("add " + job.id + " " + job.workflow + " " + job.locks);
  }

  private void control() {
    Expected job = any(List.copyOf(model.values()));
    Control control =
        any(
            List.of(
                new Control.Pause(),
                new Control.Resume(),
                new Control.Resume(),
                new Control.Abort(""),
                new Control.Restart(),
                new Control.Delete(false),
                new Control.Set(random.nextInt(3), null, false)));
    history.add(control + " " + job.id);
    if (control(job.id, control).changed().isEmpty()) {
      return;
    }
    if (control instanceof Control.Delete) {
      model.remove(job.id);
      return;
    }
    job.state = job(job.id).state();
    job.started &= job.state.isUnfinished() && !(control instanceof Control.Restart);
  }

  private void changeLimit() {
    limits.put(any(LOCKS), 1 + random.nextInt(3));
    history.add("limits " + limits);
    write("worker.yaml", "locks: " + limits.toString().replace("=", ": "));
  }

  /** In a tick of its own, so that the order in which threads end decides nothing. */
  private void finishAHolder() {
    List<Expected> holders =
        model.values().stream()
            .filter(job -> job.started && job.state == JobState.PENDING)
            .toList();
    if (!holders.isEmpty()) {
      Expected job = any(holders);
      history.add("finish " + job.id);
      mayFinish.add(job.id);
      tick(TickOptions.defaults().filter(JobFilter.id(job.id)));
      mayFinish.clear();
      job.started = false;
      job.state = JobState.DONE;
    }
  }

  private void tickBoth(JobFilter filter, Predicate<Expected> matches) {
    List<JobView> queue = new ArrayList<>(worker().jobs(JobFilter.all(), 1000));
    queue.sort(
        Comparator.comparing(JobView::priority, Comparator.reverseOrder())
            .thenComparing(JobView::dueAt)
            .thenComparing(JobView::id));
    List<Long> expected = new ArrayList<>();
    for (JobView view : queue) {
      Expected job = model.get(view.id());
      if (job.state == JobState.PENDING && matches.test(job) && (job.started || fits(job))) {
        job.started = true;
        expected.add(job.id);
      }
    }
    called.clear();
    tick(TickOptions.defaults().filter(filter).parallel(1 + random.nextInt(4)));
    history.add("tick " + filter.ids() + filter.workflows() + " calls " + called);
    assertThat(called).as(String.join("\n", history)).containsExactlyInAnyOrderElementsOf(expected);
  }

  private boolean fits(Expected job) {
    return (!job.workflow.equals("limited")
            || holders(other -> other.workflow.equals("limited")) < CONCURRENCY)
        && job.locks.stream()
            .allMatch(
                lock ->
                    holders(other -> other.locks.contains(lock)) < limits.getOrDefault(lock, 1));
  }

  private long holders(Predicate<Expected> counts) {
    return model.values().stream().filter(job -> job.started).filter(counts).count();
  }

  /** One tick must get through all jobs, with each lock passing from one to the next. */
  private void finishAll() {
    worker().control(JobFilter.all().state(JobState.PAUSED), new Control.Resume());
    mayFinish.addAll(model.keySet());
    tick();
    assertThat(worker().jobs(JobFilter.all().state(JobState.PENDING), 1000)).isEmpty();
  }
}
