package dev.stepworker.internal.engine.finish;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.BeforeEach;

/**
 * One job of a workflow with a lock, the steps a, b and c, which each have an undo, and the {@code
 * finally} steps f and g. A test brings its own b. The trace holds the calls of the clean-up.
 */
abstract class EndingsTestBase extends EngineTestBase {
  static final String SETTINGS = "host: here\nmax-crashes: 2\n";
  static final Control ABORT = new Control.Abort("");
  static final Control UNDO = new Control.AbortAndUndo("");
  static final Control SKIP = new Control.AbortWithoutCleanup("");

  /** What a step or a part of the clean-up does, by its name. The others just succeed. */
  final Map<String, Step.Decision> behaviour = new ConcurrentHashMap<>();

  long id;
  private final CountDownLatch hanging = new CountDownLatch(1);
  private @Nullable Workflow workflow;

  @BeforeEach
  void fillHome() {
    write("worker.yaml", SETTINGS);
    write("events/ping.yaml", "label: Ping");
    write(
        "rules/listen.yaml",
        "{on: [job.done, job.failed, job.aborted], when: 'false', then: [{run: 'true'}]}");
    plugin(
        registry -> {
          if (workflow != null) {
            registry.add(workflow);
          }
        });
  }

  Step step(String name) {
    return Step.of(
        name,
        job -> {
          job.outcome().ifPresent(outcome -> trace.add(name));
          return behaviour.getOrDefault(name, unused -> Outcome.done()).run(job);
        });
  }

  Step undoable(String name) {
    return step(name).undo(step("undo-" + name));
  }

  Step b() {
    return undoable("b");
  }

  Step b(Step.Decision code) {
    behaviour.put("b", code);
    return b();
  }

  Workflow.Builder named() {
    return Workflow.named("w").lock("disk").retry(Retry.defaults().maxAttempts(1));
  }

  Workflow.Builder around(Step b) {
    return named()
        .step(undoable("a"))
        .step(b)
        .step(undoable("c"))
        .onEnd(step("f"))
        .onEnd(step("g"));
  }

  /** Null takes the workflow out of the home. */
  void redefine(Workflow.@Nullable Builder builder) {
    workflow = builder == null ? null : builder.build();
    plugin(registry -> {});
  }

  void create(Workflow.Builder builder) {
    redefine(builder);
    id = enqueue(NewJob.of("w").key("k"));
  }

  /** Creates the job, and gives it its first turn. */
  void start(Workflow.Builder builder) {
    create(builder);
    turn();
  }

  void start(Step b) {
    start(around(b));
  }

  TickResult turn() {
    return tick(TickOptions.defaults().filter(JobFilter.id(id)));
  }

  /** Gives the job a turn each hour, until it is finished. */
  void runToEnd() {
    for (int hours = 0; job(id).state().isUnfinished(); hours++) {
      assertThat(hours).as("hours for %s", worker().why(id)).isLessThan(10);
      clock.advance(Duration.ofHours(1));
      turn();
    }
  }

  void apply(Control control) {
    assertThat(control(id, control).refused()).isEmpty();
  }

  String refusal(Control control) {
    return control(id, control).refused().get(id);
  }

  /** The events of the job's ends, oldest first, such as "job.failed b". */
  List<String> events() {
    List<String> events = new ArrayList<>();
    for (EventView event : worker().events().recent(null, 1000)) {
      if (event.fields().get("job") instanceof Map<?, ?> job && job.get("id").equals(id)) {
        events.add(event.name() + (job.get("step") == null ? "" : " " + job.get("step")));
      }
    }
    events.removeIf(event -> event.startsWith("job.waiting"));
    Collections.reverse(events);
    return events;
  }

  static Outcome breaks(Job job) {
    throw new WorkerException(job.step() + " broke");
  }

  /** A call that ends only when it is interrupted. */
  Outcome hangs(Job job) throws InterruptedException {
    hanging.countDown();
    new CountDownLatch(1).await();
    return Outcome.done();
  }

  /** Gives the job a turn, and does something while a call of that turn {@link #hangs}. */
  void whileItHangs(Runnable action) throws InterruptedException {
    worker();
    CompletableFuture<TickResult> turn =
        CompletableFuture.supplyAsync(this::turn, task -> new Thread(task).start());
    hanging.await();
    action.run();
    turn.join();
  }

  /** Leaves what a killed worker would: a claim, and an owner's folder that nobody has locked. */
  Outcome dies(Job job) throws SQLException, IOException {
    sql("update jobs set owner = 7 where id = " + job.id());
    Files.createDirectories(
        home.resolve(usesPostgres() ? "state/run-here/7" : "state/worker.db-run/7"));
    return Outcome.done();
  }

  /** Behaves so in the first call, and succeeds in later ones. */
  void once(String name, Step.Decision code) {
    behaviour.put(
        name,
        job -> {
          behaviour.remove(name);
          return code.run(job);
        });
  }
}
