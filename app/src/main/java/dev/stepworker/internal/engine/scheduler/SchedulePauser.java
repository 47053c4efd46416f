package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.schedule.DueOccurrences;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.schedule.SchedulePause;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Pauses and resumes schedules. */
public final class SchedulePauser {
  private final EngineContext context;

  public SchedulePauser(EngineContext context) {
    this.context = context;
  }

  /** Replaces any earlier pause. Without {@code until} it lasts until {@link #resume}. */
  public void pause(String name, @Nullable Instant until) {
    NewJobValidator.checkTime(until);
    Optional<Schedule> schedule = definedOrStored(name);
    context
        .store()
        .change(
            tx -> {
              tx.schedules().lock();
              Instant now = context.now();
              if (until != null && !until.isAfter(now)) {
                throw new BadInputException(
                    "the pause would end at "
                        + context.describe(until)
                        + ", which has passed: give a later time");
              }
              tx.schedules()
                  .find(name)
                  .ifPresent(row -> closeTimeBeforePause(tx, row, schedule, now));
              tx.schedulePauses().put(name, new SchedulePause(until));
            });
  }

  /**
   * What an outage before the pause has missed is not the pause's to drop: the {@code missed}
   * policy decides on it. Without the definition that policy is unknown, and nothing is made up
   * for.
   */
  private static void closeTimeBeforePause(
      Tx tx, ScheduleRow row, Optional<Schedule> schedule, Instant now) {
    OccurrenceQueue queue = new OccurrenceQueue(tx, row, now);
    boolean alreadyPaused = queue.followPause();
    if (!alreadyPaused && row.next.isBefore(now.minus(DueOccurrences.TOLERANCE))) {
      if (schedule.isEmpty() || schedule.get().missed() == Schedule.Missed.SKIP) {
        queue.dropDue();
      } else {
        queue.takeDue(schedule.get(), Scheduler.overlapped(tx, row.workflow, now).isPresent());
      }
    }
    tx.schedules().save(row);
  }

  /** Gives whether the schedule was paused. */
  public boolean resume(String name) {
    definedOrStored(name);
    return context
        .store()
        .write(
            tx -> {
              tx.schedules().lock();
              Instant now = context.now();
              if (tx.schedulePauses().find(name).filter(pause -> pause.isOn(now)).isEmpty()) {
                return false;
              }
              tx.schedules()
                  .find(name)
                  .ifPresent(
                      row -> {
                        new OccurrenceQueue(tx, row, now).followPause();
                        tx.schedules().save(row);
                      });
              tx.schedulePauses().remove(name);
              return true;
            });
  }

  /**
   * The schedule as this home defines it. Empty if only the database has it, since its file is
   * broken or is in another home. Refuses a name that neither has.
   */
  private Optional<Schedule> definedOrStored(String name) {
    try {
      return Optional.of(ScheduledJobs.scheduleOf(context.definitions().workflow(name)));
    } catch (BadInputException e) {
      if (context.store().exists()
          && context
              .store()
              .read(
                  tx ->
                      tx.schedules().find(name).isPresent()
                          || tx.schedulePauses().find(name).isPresent())) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
