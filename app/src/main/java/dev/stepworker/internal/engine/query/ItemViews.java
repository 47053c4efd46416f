package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.position.LoopCursor;
import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import java.time.Instant;
import java.util.List;

/** The items in flight of a job's loop, as people see them. */
final class ItemViews {
  private static final int LONGEST_ITEM = 200;
  private static final int LONGEST_ERROR = 400;

  private ItemViews() {}

  static List<JobView.Item> of(EngineContext context, JobRow job, WaitExplainer explainer) {
    if (!job.state().isUnfinished()) {
      return List.of();
    }
    List<OpenItem> open = open(job);
    boolean atWork =
        !open.isEmpty() && job.state() == JobState.RUNNING && !explainer.hasLostWorker(job);
    return open.stream().map(item -> view(context, atWork, item)).toList();
  }

  private static List<OpenItem> open(JobRow job) {
    try {
      return StepCursor.of(job.position(), LoopCursor.class)
          .map(LoopCursor::open)
          .orElse(List.of());
    } catch (BadInputException e) {
      // A damaged cursor fails the job's next turn, and must not hide the job until then.
      return List.of();
    }
  }

  private static JobView.Item view(EngineContext context, boolean atWork, OpenItem item) {
    OpenItem.Tries tries = item.tries();
    Instant dueAt =
        tries.dueAt() != null && tries.dueAt().isAfter(context.now()) ? tries.dueAt() : null;
    // Masked first, since JSON's escapes or the cut could hide a secret.
    String text = Json.text(Masking.apply(item.value(), context.secrets()::mask));
    return new JobView.Item(
        item.number(),
        Texts.line(text, LONGEST_ITEM),
        atWork && dueAt == null,
        tries.attempts(),
        tries.error() == null
            ? null
            : Texts.line(context.secrets().mask(tries.error()), LONGEST_ERROR),
        dueAt);
  }
}
