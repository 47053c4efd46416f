package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.schedule.DueOccurrences;
import dev.stepworker.internal.schedule.OccurrenceSpan;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.schedule.ScheduleGaps;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.TickListener;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Creates one tick's scheduled jobs. A job commits together with its schedule's new position, which
 * makes it exactly once. An occurrence that must wait stays in the schedule's queue, and becomes a
 * job only when the workflow has no unfinished one.
 */
public final class Scheduler {
  private final EngineContext context;
  private final Definitions definitions;
  private final ScheduleSync sync;
  private final TickListener listener;
  private final DeathGuard guard;

  /** The workflows whose queues were not empty at the last look. */
  private final Map<String, Workflow> queued = new LinkedHashMap<>();

  public Scheduler(EngineContext context, TickListener listener, DeathGuard guard) {
    this.guard = guard;
    this.context = context;
    this.listener = listener;
    definitions = context.definitions();
    sync = new ScheduleSync(context, definitions);
  }

  /** Deals with every schedule of the home, whatever the tick's filter, so that none is missed. */
  public void start() {
    if (!context.hooks().followsSchedules()) {
      return;
    }
    String home = sync.home();
    if (!sync.fingerprint().equals(context.store().read(tx -> tx.schedules().fingerprint(home)))) {
      sync.run();
    }
    Instant now = context.now();
    new GoneMachines(context.store(), context.registry(), sync::isRemoved).forget(now, listener);
    List<Workflow> due = new ArrayList<>();
    for (ScheduleRow row :
        context.store().read(tx -> tx.schedules().needingALook(home, now, future(now)))) {
      // While its workflow is broken, a schedule stays due.
      if (ScheduleSync.cannotLoad(definitions, row.workflow).isEmpty()) {
        due.add(definitions.workflow(row.workflow));
      }
    }
    look(due);
  }

  /** Lets queues move on whose job has ended during the tick. Gives whether it created a job. */
  public boolean release() {
    if (queued.isEmpty()) {
      return false;
    }
    Instant now = context.now();
    return look(
        context
            .store()
            .read(
                tx ->
                    queued.values().stream()
                        .filter(workflow -> overlapped(tx, workflow.name(), now).isEmpty())
                        .toList()));
  }

  public static Optional<Long> overlapped(Tx tx, String workflow, Instant now) {
    return tx.schedules().unfinishedJob(workflow, now, future(now));
  }

  private static Instant future(Instant now) {
    return now.plus(ScheduleClock.SMALL_STEP);
  }

  /** A workflow's title, or the check of a schedule's data, can run a plugin's code. */
  private boolean look(List<Workflow> due) {
    List<Workflow> workflows =
        due.stream().filter(each -> !guard.isSetAside(subject(each))).toList();
    if (workflows.isEmpty()) {
      return false;
    }
    if (!guard.knowsOfDeaths()) {
      return guard.watchAll(() -> lookTogether(workflows));
    }
    boolean created = false;
    for (Workflow workflow : workflows) {
      created |= guard.watchResult(subject(workflow), 0, () -> lookTogether(List.of(workflow)));
    }
    guard.endCare();
    return created;
  }

  private static String subject(Workflow workflow) {
    return "the schedule of " + workflow.name();
  }

  private boolean lookTogether(List<Workflow> workflows) {
    TreeMap<Instant, List<String>> rewound = new TreeMap<>();
    boolean created =
        context
            .store()
            .write(
                tx -> {
                  tx.schedules().lock();
                  // Read under the lock, so that it is never earlier than the time that another
                  // tick has stored.
                  Instant now = context.now();
                  boolean any = false;
                  for (Workflow workflow : workflows) {
                    any |= look(tx, workflow, now, rewound);
                  }
                  return any;
                });
    if (!rewound.isEmpty()) {
      listener.notice(
          "the clock has gone back from "
              + Times.local(rewound.lastKey(), context.settings().zone())
              + " to "
              + Times.local(context.now(), context.settings().zone())
              + "; these schedules go on from now: "
              + rewound.values().stream()
                  .flatMap(List::stream)
                  .sorted()
                  .collect(Collectors.joining(", ")));
    }
    return created;
  }

  private boolean look(Tx tx, Workflow workflow, Instant now, Map<Instant, List<String>> rewound) {
    queued.remove(workflow.name());
    Schedule schedule = workflow.schedule().orElse(null);
    ScheduleRow row = tx.schedules().find(workflow.name()).orElse(null);
    if (schedule == null || row == null) {
      return false;
    }
    Instant stood = row.through;
    long missedSoFar = row.missed;
    if (ScheduleClock.rewind(row, now)) {
      if (row.missed < missedSoFar) {
        tx.scheduleGaps().removeAfter(row.workflow, row.through);
      }
      rewound.computeIfAbsent(stood, time -> new ArrayList<>()).add(row.workflow);
    }
    boolean busy = overlapped(tx, row.workflow, now).isPresent();
    if (!row.next.isAfter(now)) {
      admit(
          tx.scheduleGaps(),
          row,
          schedule,
          ScheduleClock.advance(row, schedule.missed(), now),
          busy);
    }
    boolean creates = !busy && !row.queue.isEmpty();
    if (creates) {
      Instant occurrence = row.queue.remove(0);
      row.lastJob = tx.jobs().create(draft(workflow, schedule, occurrence), now);
      row.lastRun = occurrence;
      row.heldSince = null;
      row.skippedInARow = 0;
    } else if (row.heldSince == null && (row.skippedInARow > 0 || !row.queue.isEmpty())) {
      row.heldSince = now;
    }
    tx.schedules().save(row);
    if (!row.queue.isEmpty()) {
      queued.put(row.workflow, workflow);
    }
    return creates;
  }

  private JobInsert draft(Workflow workflow, Schedule schedule, Instant occurrence) {
    NewJob job = NewJob.of(workflow.name()).with(schedule.data());
    JobInsert insert =
        NewJobValidator.check(context, job, context.home(), "cron").scheduled(occurrence);
    // The title may name the occurrence.
    Map<String, @Nullable Object> known =
        Scopes.unstoredJob(workflow.name(), workflow.priority(), insert.invoker());
    known.put("scheduled_for", Times.utc(occurrence));
    JobData data = new JobData(Json.parseObject(insert.data()));
    return insert.with(
        Scopes.title(context, workflow, () -> known, data, insert.title()), insert.data());
  }

  private static void admit(
      ScheduleGaps gaps, ScheduleRow row, Schedule schedule, DueOccurrences due, boolean busy) {
    due.lost().ifPresent(span -> gaps.add(row, ScheduleGaps.Cause.MISSED, span));
    row.queue.addAll(due.owed());
    if (busy && schedule.overlap() == Schedule.Overlap.SKIP) {
      skip(gaps, row, due.fresh());
      row.skippedInARow += due.fresh().size();
    } else {
      row.queue.addAll(due.fresh());
    }
    List<Instant> overflow =
        row.queue.subList(0, Math.max(0, row.queue.size() - DueOccurrences.MOST));
    skip(gaps, row, overflow);
    overflow.clear();
  }

  private static void skip(ScheduleGaps gaps, ScheduleRow row, List<Instant> occurrences) {
    if (!occurrences.isEmpty()) {
      row.skipped += occurrences.size();
      gaps.add(row, ScheduleGaps.Cause.SKIPPED, OccurrenceSpan.of(occurrences));
    }
  }
}
