package dev.stepworker.internal.engine.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class ControlsTest extends EngineTestBase {
  @Test
  void abortInterruptsAJavaCallAndResumeContinuesAtItsStep() {
    AtomicBoolean fixed = new AtomicBoolean();
    define(
        "slow",
        traced("first"),
        Step.instant(
            "work",
            job -> {
              trace.add("work");
              new CountDownLatch(fixed.get() ? 0 : 1).await();
            }));
    long id = enqueue("slow");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> trace.contains("work"));
    assertThat(control(id, new Control.Abort("wrong folder")).stillStopping()).isEmpty();
    tick.join();
    assertThat(position(id)).isEqualTo("aborted work");
    assertThat(job(id).reason()).isEqualTo("wrong folder");
    assertThat(job(id).attempts()).isZero();
    fixed.set(true);
    control(id, new Control.Resume());
    tick();
    assertThat(trace).containsExactly("first", "work", "work");
  }

  @Test
  void checkpointAfterAnAbortChangesNothing() {
    define("child", traced("child"));
    define(
        "late",
        Step.instant(
            "work",
            job -> {
              job.data().set("late", true);
              job.enqueue(NewJob.of("child"));
              sql(
                  "update jobs set state = 'aborted', finished_at = due_at, standing ="
                      + " 'returning'");
            }));
    long id = enqueue("late");
    tick();
    assertThat(position(id)).isEqualTo("aborted work");
    assertThat(job(id).data()).isEmpty();
    assertThat(worker().status(JobFilter.all(), 9).jobs()).hasSize(1);
  }

  @Test
  void pauseHoldsAtTheNextCheckpointAndKeepsTheCallsWork() {
    define(
        "two",
        Step.instant(
            "a",
            job -> {
              control(job.id(), new Control.Pause());
              job.data().set("a", true);
            }),
        traced("b"));
    long id = enqueue("two");
    tick();
    tick();
    assertThat(position(id)).isEqualTo("paused b");
    assertThat(job(id).data()).containsKey("a");
    assertThat(trace).isEmpty();
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void restartUsesTheOriginalInputUnlessAStepIsNamed() {
    define(
        "add",
        Step.instant("add", job -> job.data().set("n", job.data().getLong("n") + 1)),
        Step.instant("show", job -> trace.add("n=" + job.data().get("n"))));
    long id = enqueue(NewJob.of("add").with("n", 1));
    tick();
    for (Control restart :
        List.of(
            new Control.Restart(), new Control.RestartAt("show"), new Control.RestartAt("add"))) {
      control(id, restart);
      tick();
    }
    assertThat(trace).containsExactly("n=2", "n=2", "n=2", "n=3");
    assertThatThrownBy(() -> control(id, new Control.RestartAt("shwo")))
        .hasMessageContaining("did you mean 'show'");
  }

  @Test
  void jobsThatAControlCannotApplyToAreNamedAndTheOthersGoOn() {
    define("one", traced("a"));
    long done = enqueue("one");
    tick();
    long pending = enqueue("one");
    ControlResult result =
        worker().control(JobFilter.ids(List.of(done, pending)), new Control.Abort(""));
    assertThat(result.changed()).containsExactly(pending);
    assertThat(result.refused()).containsEntry(done, "it is already done");
  }

  @Test
  void workflowFilterSelectsOnlyTheStatesThatTheControlIsFor() {
    define("one", traced("a"));
    enqueue("one");
    tick();
    long pending = enqueue("one");
    for (Control control :
        List.of(new Control.Pause(), new Control.Resume(), new Control.Abort(""))) {
      assertThat(worker().control(JobFilter.all().workflow("one"), control))
          .isEqualTo(new ControlResult(List.of(pending), Map.of(), List.of()));
    }
  }

  @Test
  void unknownIdOrEmptyFilterChangesNothing() {
    define("one", traced("a"));
    long id = enqueue("one");
    for (JobFilter filter : List.of(JobFilter.ids(List.of(id, 99L)), JobFilter.all())) {
      assertThatThrownBy(() -> worker().control(filter, new Control.Pause()))
          .isInstanceOf(BadInputException.class);
    }
    assertThat(position(id)).isEqualTo("pending a");
  }
}
