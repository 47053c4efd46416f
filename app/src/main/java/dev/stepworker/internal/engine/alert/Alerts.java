package dev.stepworker.internal.engine.alert;

import dev.stepworker.api.EventType;
import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.event.JobEvents;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.journal.Cleanup;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.FailureStreaks.Streak;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells of what has happened, in the transaction that stores it: by an event if a rule or a step
 * listens, and by messages if {@code notify} asks for them. Thread-safe.
 */
public final class Alerts {
  private final EngineContext context;
  private final Subscriptions subscriptions;
  private final MessageJobs messages;

  public Alerts(EngineContext context, Subscriptions subscriptions) {
    this.context = context;
    this.subscriptions = subscriptions;
    messages = new MessageJobs(context);
  }

  /** Whether raising this event for that workflow, or else for the home, would tell anyone. */
  public boolean isWanted(Tx tx, EventType event, @Nullable String workflow) {
    return isWanted(tx, event.name(), workflow) && isBuiltIn(event);
  }

  /** {@code more} has the event's fields besides {@code job}. */
  public void raise(Tx tx, EventType event, JobRow job, Map<String, Object> more) {
    if (isWanted(tx, event, job.workflow())) {
      messages.emit(tx, event.name(), job, more);
    }
  }

  /**
   * For an event that is about no job. Its field {@code workflow} says whose {@code notify}
   * applies.
   */
  public void raise(Tx tx, EventType event, Map<String, Object> fields) {
    String workflow = (String) fields.get("workflow");
    if (isWanted(tx, event, workflow)) {
      long id = JobEvents.emit(context, tx, event.name(), fields, Origin.NONE);
      messages.add(tx, new Alert(event.name(), workflow, null, fields), id);
    }
  }

  /**
   * Emits {@code job.done} or its kin, and counts the job as a failure or a success. For a success
   * that ends no streak and that nobody wants to hear of, it only shares one read with the
   * transaction's other jobs.
   *
   * @param before the job as it was read before it ended
   */
  public void jobEnded(Tx tx, JobRow before, JobState state, boolean hasFailedItems) {
    String workflow = before.workflow();
    if (MessageWorkflows.is(workflow)) {
      // Whatever listened to a message's end could cause a further message.
      return;
    }
    String event = "job." + state;
    boolean wanted = isWanted(tx, event, workflow);
    boolean counts = before.parent() == null && state != JobState.ABORTED;
    boolean failed = counts && (state == JobState.FAILED || hasFailedItems);
    boolean endsStreak = counts && !failed && tx.streaks().mayExist(workflow);
    if (!wanted && !failed && !endsStreak) {
      return;
    }
    JobRow job = tx.jobs().require(before.id());
    Cleanup cleanup = Journal.orEmpty(job).cleanup();
    if (cleanup != null && cleanup.endedAs() == state) {
      // The job was opened again only for its clean-up, and this end has been told and counted.
      return;
    }
    if (wanted) {
      messages.emit(tx, event, job, Map.of());
    }
    if (failed) {
      countFailure(tx, job);
    } else if (endsStreak) {
      tx.streaks()
          .end(workflow)
          .filter(Streak::announced)
          .ifPresent(
              streak -> raise(tx, WorkerEvents.WORKFLOW_RECOVERED, job, fields(job, streak)));
    }
  }

  private void countFailure(Tx tx, JobRow job) {
    String workflow = job.workflow();
    Streak streak = tx.streaks().addFailure(workflow, job.id(), context.now());
    if (streak.told() || streak.failures() < messages.settingsOf(workflow).afterFailures()) {
      return;
    }
    EventType failing = WorkerEvents.WORKFLOW_FAILING;
    boolean tells = messages.isAskedFor(failing.name(), workflow) && isBuiltIn(failing);
    if (!streak.announced()) {
      tx.streaks().markAnnounced(workflow, tells);
      raise(tx, failing, job, fields(job, streak));
    } else if (tells) {
      // People often set up notify because something is failing already.
      tx.streaks().markAnnounced(workflow, true);
      messages.add(tx, Alert.about(job, failing.name(), fields(job, streak)), null);
    }
  }

  private static Map<String, Object> fields(JobRow job, Streak streak) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("workflow", job.workflow());
    fields.put("failures", streak.failures());
    fields.put("since", Times.utc(streak.since()));
    return fields;
  }

  private boolean isWanted(Tx tx, String event, @Nullable String workflow) {
    // Or each broken rule would fail on the very event that reports it.
    boolean mustBeNamed = event.equals(WorkerEvents.WORKER_BROKEN.name());
    return messages.isAskedFor(event, workflow)
        || (mustBeNamed
            ? subscriptions.anyoneNames(tx, event)
            : subscriptions.anyoneWants(tx, event));
  }

  private boolean isBuiltIn(EventType event) {
    return WorkerEvents.isIn(context.definitions().rules(), event);
  }
}
