package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.TickListener;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Creates one tick's scheduled jobs. A job commits together with its schedule's new position, which
 * makes it exactly once. An occurrence that must wait stays in the schedule's queue, and becomes a
 * job only when the workflow has no unfinished one. Backfilled jobs are released in the same way,
 * whenever that queue has nothing to start.
 */
public final class Scheduler {
  private final EngineContext context;
  private final Definitions definitions;
  private final ScheduleSync sync;
  private final TickListener listener;
  private final DeathGuard guard;

  /** The workflows that had a queue or a held backfilled job at the last look. */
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
    boolean follows = context.hooks().followsSchedules();
    String home = sync.home();
    if (follows
        && !sync.fingerprint()
            .equals(context.store().read(tx -> tx.schedules().fingerprint(home)))) {
      sync.run();
    }
    Instant now = context.now();
    if (follows) {
      new GoneMachines(context.store(), context.registry(), sync::isRemoved).forget(now, listener);
    }
    Set<String> names =
        context
            .store()
            .read(
                tx -> {
                  Set<String> found = new LinkedHashSet<>();
                  if (follows) {
                    tx.schedules()
                        .needingALook(home, now, future(now))
                        .forEach(row -> found.add(row.workflow));
                  }
                  // A backfill goes on even if the schedule has been removed.
                  found.addAll(tx.backfills().workflowsWithHeldJobs());
                  return found;
                });
    // While its workflow is broken, a schedule stays due.
    look(
        names.stream()
            .filter(name -> ScheduleSync.cannotLoad(definitions, name).isEmpty())
            .map(definitions::workflow)
            .toList());
  }

  /**
   * Lets queues and backfills move on whose job has ended during the tick. Gives whether a job can
   * start by that.
   */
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

  /** Whether a tick at the later {@code time} would find a schedule due, or a machine gone. */
  public static boolean hasWork(Tx tx, String home, Instant now, Instant time) {
    return !tx.schedules().needingALook(home, time, future(now)).isEmpty()
        || !tx.machines().gone(time).isEmpty();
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
    String name = workflow.name();
    queued.remove(name);
    boolean busy = overlapped(tx, name, now).isPresent();
    boolean started = false;
    ScheduleRow row = tx.schedules().find(name).orElse(null);
    if (row != null && workflow.schedule().isPresent() && context.hooks().followsSchedules()) {
      rewind(tx, row, now, rewound);
      OccurrenceQueue queue = new OccurrenceQueue(tx, row, now);
      if (!queue.followPause()) {
        queue.takeDue(workflow.schedule().get(), busy);
        started = startQueued(tx, workflow, row, busy, now);
      }
      tx.schedules().save(row);
    }
    Optional<Long> backfilled = tx.backfills().next(name, now);
    if (backfilled.isPresent()) {
      queued.put(name, workflow);
      if (!busy && !started) {
        tx.backfills().release(backfilled.get(), now);
        started = true;
      }
    }
    return started;
  }

  private static void rewind(
      Tx tx, ScheduleRow row, Instant now, Map<Instant, List<String>> rewound) {
    Instant stood = row.through;
    long missedSoFar = row.missed;
    if (ScheduleClock.rewind(row, now)) {
      if (row.missed < missedSoFar) {
        tx.scheduleGaps().removeAfter(row.workflow, row.through);
      }
      rewound.computeIfAbsent(stood, time -> new ArrayList<>()).add(row.workflow);
    }
  }

  private boolean startQueued(
      Tx tx, Workflow workflow, ScheduleRow row, boolean busy, Instant now) {
    boolean creates = !busy && !row.queue.isEmpty();
    if (creates) {
      Instant occurrence = row.queue.remove(0);
      row.lastJob = tx.jobs().create(ScheduledJobs.draft(context, workflow, occurrence), now);
      row.lastRun = occurrence;
      row.heldSince = null;
      row.skippedInARow = 0;
    } else if (row.heldSince == null && (row.skippedInARow > 0 || !row.queue.isEmpty())) {
      row.heldSince = now;
    }
    if (!row.queue.isEmpty()) {
      queued.put(row.workflow, workflow);
    }
    return creates;
  }
}
