package dev.stepworker.internal.engine.claim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DependenciesTest extends EngineTestBase {
  private final AtomicBoolean broken = new AtomicBoolean();

  @BeforeEach
  void defineWorkflow() {
    define(
        "w",
        Step.of(
            "only",
            job -> {
              trace.add(Long.toString(job.id()));
              return broken.getAndSet(false) ? Outcome.fail("broken") : Outcome.done();
            }));
  }

  private long after(long... ids) {
    NewJob job = NewJob.of("w").priority(9);
    for (long id : ids) {
      job = job.after(id);
    }
    return enqueue(job);
  }

  @Test
  void chainRunsInOrderWithinOneTick() {
    long first = enqueue("w");
    long second = enqueue("w");
    after(after(first, second));
    tick(TickOptions.defaults().parallel(1));
    assertThat(trace).containsExactly("1", "2", "3", "4");
    after(first);
    tick();
    assertThat(trace).endsWith("5");
  }

  @Test
  void failedDependencyHoldsTheChainAndWhyLeadsToItsRoot() {
    broken.set(true);
    long root = enqueue("w");
    long last = root;
    for (int i = 0; i < 30; i++) {
      last = after(last);
    }
    tick();
    assertThat(job(root + 1).reason()).isEqualTo("waits for job 1 (w), which has failed");
    List<Cause> causes = worker().why(last);
    assertThat(causes.get(causes.size() - 1))
        .isEqualTo(new Cause(root, "failed", "broken", null, "worker resume 1"));
    control(root, new Control.Resume());
    tick();
    assertThat(position(last)).isEqualTo("done");
  }

  @Test
  void dependencyThatIsRestartedAndDoneAgainReleasesNobodyTwice() {
    long first = enqueue("w");
    long dependant = after(first, enqueue(NewJob.of("w").paused()));
    tick();
    control(first, new Control.Restart());
    tick();
    assertThat(position(dependant)).isEqualTo("pending only");
  }

  @Test
  void unknownDependencyIsRefusedAndNothingIsStored() {
    assertThatThrownBy(() -> after(41))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("no job 41");
    assertThat(worker().status(JobFilter.all(), 9).jobs()).isEmpty();
  }

  @Test
  void deletingADependencyNeedsForceAndPausesTheDependant() {
    long first = enqueue(NewJob.of("w").paused());
    long second = after(first);
    assertThat(control(first, new Control.Delete(false)).refused().get(first))
        .contains("job 2")
        .contains("--force");
    control(first, new Control.Delete(true));
    tick();
    assertThat(trace).isEmpty();
    assertThat(job(second).reason()).contains("job 1, which it waited for, was deleted");
    control(second, new Control.Resume());
    tick();
    assertThat(trace).containsExactly("2");
  }

  @Test
  void wholeChainCanBeDeletedWithoutForceAndADryRunAgrees() {
    after(after(enqueue("w")));
    JobFilter all = JobFilter.all().workflow("w");
    ControlResult dry = worker().dryRun(all, new Control.Delete(false));
    assertThat(worker().status(all, 9).jobs()).hasSize(3);
    assertThat(worker().control(all, new Control.Delete(false))).isEqualTo(dry);
    assertThat(worker().status(all, 9).jobs()).isEmpty();
    assertThat(enqueue("w")).isEqualTo(4);
  }
}
