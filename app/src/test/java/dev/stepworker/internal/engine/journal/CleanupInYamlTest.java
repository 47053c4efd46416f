package dev.stepworker.internal.engine.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.model.CleanupView;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** What the expressions and scripts of YAML definitions see of steps and of the job's end. */
class CleanupInYamlTest extends EngineTestBase {
  @Test
  void everyKindOfKeySeesEarlierSteps() {
    write("events/go.yaml", "fields: {after: string}");
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: probe, run: exit 3, on-error: continue}
          - name: each-one
            for-each: {list: ["${{ steps.probe.outcome }}", b]}
            on-error: continue
            run: test "$ITEM" = failed
          - {name: nap, sleep: "${{ steps['each-one'].failed - 1 }}s"}
          - {name: wait, wait-for: {event: go, if: event.after == steps.probe.outcome}}
        finally:
          - name: report
            uses: log
            with:
              message: "${{ job.outcome }} ${{ job.error == null }} ${{ steps['each-one'].done }}"
        """);
    long id = enqueue("w");
    for (int i = 0; i < 4; i++) {
      tick();
    }
    assertThat(position(id)).isEqualTo("pending wait");
    worker().emit(NewEvent.of("go").with("after", "failed"));
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id)).contains("done true 1");
  }

  @Test
  void anEventIsKeptForAStoppedJobWhoseWaitReadsSteps() {
    write("worker.yaml", "keep: {events: 1d}");
    write("events/go.yaml", "fields: {after: string}");
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: probe, run: 'true'}
          - {name: wait, wait-for: {event: go, if: event.after == steps.probe.outcome}}
        """);
    long id = enqueue("w");
    tick();
    tick();
    control(id, new Control.Pause());
    worker().emit(NewEvent.of("go").with("after", "done"));
    tick();
    clock.advance(Duration.ofDays(3));
    tick();
    worker().prune();
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aRuleUndoesAndGoesOnAndItsEventMayHaveAFieldCalledSteps() {
    write("events/walked.yaml", "fields: {steps: int}");
    write(
        "rules/r.yaml",
        """
        on: walked
        if: event.steps > 1
        then:
          - {run: exit 1, on-error: continue}
          - if: steps['run-1'].outcome == 'failed'
            run: exit 2
            retry: {max-attempts: 1}
            undo: {uses: log, with: {message: "back ${{ event.steps }}, ${{ job.outcome }}"}}
        """);
    worker().emit(NewEvent.of("walked").with("steps", 7));
    tick();
    assertThat(position(1)).isEqualTo("failed run-2");
    assertThat(job(1).cleanup()).extracting(CleanupView::name).containsExactly("undo-run-2");
    assertThat(log(1)).contains("back 7, failed");
  }

  @Test
  void theUndoOfAStepWithTheLongestNameRuns() {
    write(
        "workflows/w.yaml",
        """
        retry: {max-attempts: 1}
        steps: [{name: %s, run: exit 1, undo: {run: echo "$WORKER_STEP" > trace}}]
        """
            .formatted("n".repeat(100)));
    enqueue("w");
    tick();
    assertThat(lines("trace")).containsExactly("undo-" + "n".repeat(95));
  }
}
