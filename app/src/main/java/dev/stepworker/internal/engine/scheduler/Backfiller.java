package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.Backfill;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Creates the jobs of a backfill, all or none. They are held until the {@link Scheduler} releases
 * them, one at a time.
 */
public final class Backfiller {
  private static final int MOST = 1000;

  private final EngineContext context;
  private final Backfill backfill;
  private final Workflow workflow;
  private final Timetable times;

  /** Refuses a workflow without a schedule, and a range that is reversed or not yet over. */
  public Backfiller(EngineContext context, Backfill backfill) {
    this.context = context;
    this.backfill = backfill;
    workflow = context.definitions().workflow(backfill.workflow());
    Schedule schedule = ScheduledJobs.scheduleOf(workflow);
    times = new Timetable(schedule.cronLines(), ScheduleSync.zone(context, schedule));
    NewJobValidator.checkTime(backfill.from());
    NewJobValidator.checkTime(backfill.to());
    if (backfill.from().isAfter(backfill.to())) {
      throw new BadInputException(
          "the range starts at "
              + local(backfill.from())
              + ", which is after its end at "
              + local(backfill.to())
              + ": swap --from and --to");
    }
    Instant now = context.now();
    if (backfill.to().isAfter(now)) {
      throw new BadInputException(
          "the range ends in the future, at "
              + local(backfill.to())
              + ": give a --to no later than "
              + local(now));
    }
  }

  /** The occurrences that {@link #create} would take, oldest first. It creates no database. */
  public List<Instant> plan() {
    return context.store().exists()
        ? context.store().read(this::wanted)
        : occurrencesWithout(Set.of());
  }

  /** Gives the jobs' ids, oldest occurrence first. */
  public List<Long> create(String invoker) {
    return context
        .store()
        .write(
            tx -> {
              // Keeps out other backfills, and ticks that would create a job for one of the
              // occurrences.
              tx.schedules().lock();
              List<Instant> wanted = wanted(tx);
              Map<Instant, Long> unstarted = tx.backfills().unstarted(workflow.name());
              List<Long> ids = new ArrayList<>();
              for (Instant occurrence : wanted) {
                Long waiting = unstarted.get(occurrence);
                ids.add(waiting != null ? waiting : createJob(tx, occurrence, invoker));
              }
              tx.schedules()
                  .find(workflow.name())
                  .ifPresent(
                      row -> {
                        if (row.queue.removeAll(wanted)) {
                          row.heldSince = row.queue.isEmpty() ? null : row.heldSince;
                          tx.schedules().save(row);
                        }
                      });
              return ids;
            });
  }

  private long createJob(Tx tx, Instant occurrence, String invoker) {
    long id = tx.jobs().create(ScheduledJobs.draft(context, workflow, occurrence), context.now());
    tx.backfills().hold(id, workflow.name(), occurrence);
    JobLog.storeNote(context, tx, id, "backfilled by " + invoker);
    return id;
  }

  private List<Instant> wanted(Tx tx) {
    if (backfill.isAll()) {
      return occurrencesWithout(Set.of());
    }
    // A run moves from the jobs to the history, and then drops out. Read in that order, none is
    // missed.
    Set<Instant> covered =
        new HashSet<>(
            tx.backfills().doneOrUnfinished(workflow.name(), backfill.from(), backfill.to()));
    covered.addAll(tx.pastRuns().doneOccurrences(workflow.name(), backfill.from(), backfill.to()));
    List<Instant> wanted = occurrencesWithout(covered);
    Optional<Instant> unknown = tx.pastRuns().droppedThrough(workflow.name());
    if (unknown.isPresent() && !wanted.isEmpty() && !wanted.get(0).isAfter(unknown.get())) {
      throw new BadInputException(
          "the history of "
              + workflow.name()
              + " may lack runs up to "
              + local(unknown.get())
              + ", so it cannot tell which of those occurrences have run: give a later --from, or"
              + " add --all to run every one");
    }
    return wanted;
  }

  private List<Instant> occurrencesWithout(Set<Instant> covered) {
    List<Instant> found =
        times
            .after(backfill.from().minusNanos(1))
            .takeWhile(each -> !each.isAfter(backfill.to()))
            .filter(each -> !covered.contains(each))
            .limit(MOST + 1)
            .toList();
    if (found.size() > MOST) {
      throw new BadInputException(
          "a backfill creates at most 1,000 jobs, and this range needs more: end it at "
              + local(found.get(MOST - 1))
              + " or earlier");
    }
    return found;
  }

  /** As the command reads it back. */
  private String local(Instant time) {
    return Times.local(time, context.settings().zone());
  }
}
