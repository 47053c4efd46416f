package dev.stepworker.internal.engine.child;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * Workflows for tests of child jobs. A child's call notes its number, and waits or fails on
 * request.
 */
abstract class FamilyTestBase extends EngineTestBase {
  static final Retry ONCE = Retry.defaults().maxAttempts(1);

  final Set<Long> waiting = ConcurrentHashMap.newKeySet();
  final Set<Long> broken = ConcurrentHashMap.newKeySet();

  Step work() {
    return Step.of(
        "work",
        job -> {
          long n = job.data().getLong("n");
          if (waiting.contains(n)) {
            return Outcome.suspend();
          }
          trace.add("work " + n);
          job.data().set("twice", 2 * n);
          return broken.contains(n) ? Outcome.fail("broke " + n) : Outcome.done();
        });
  }

  static Workflow.Builder child(Step work) {
    return Workflow.named("child").input(Field.of("n", FieldType.INT)).retry(ONCE).step(work);
  }

  Workflow.Builder childWithCleanup() {
    return child(work().undo(job -> trace.add("undo " + job.data().getLong("n"))))
        .onEnd(Step.instant("end", job -> trace.add("end " + job.data().getLong("n"))));
  }

  static Step single(long n) {
    return Step.workflow("one", "child", Map.of("n", n));
  }

  static Step fan(int items, int width) {
    return Step.workflow("fan", "child", Map.of("n", "${{ item }}"))
        .forEach(Source.list(LongStream.rangeClosed(1, items).boxed().toList()))
        .parallel(width);
  }

  /** Enqueues a job of {@code w}, and runs a tick. */
  long start() {
    long id = enqueue("w");
    tickInOnePlace();
    return id;
  }

  void tickInOnePlace() {
    tick(TickOptions.defaults().parallel(1));
  }

  List<JobView> all() {
    return worker().jobs(JobFilter.all(), 10_000).stream()
        .sorted(Comparator.comparingLong(JobView::id))
        .toList();
  }

  /** The states of all jobs, oldest first. */
  String states() {
    return all().stream().map(job -> job.state().toString()).collect(Collectors.joining(" "));
  }

  void apply(long id, Control control) {
    assertThat(control(id, control).refused()).isEmpty();
  }

  String refusal(long id, Control control) {
    return control(id, control).refused().get(id);
  }
}
