package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.scheduler.ScheduleClock;
import dev.stepworker.internal.engine.scheduler.ScheduleSync;
import dev.stepworker.internal.engine.scheduler.ScheduledJobs;
import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.reason.ExplainedSchedule;
import dev.stepworker.internal.reason.ScheduleDelay;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.reason.Trouble;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.schedule.SchedulePause;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.ScheduleView;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Shows schedules, and says which are held up. */
public final class ScheduleViews {
  private static final int MOST_TIMES = 1000;

  /** How long occurrences may wait during a backfill before that counts as trouble. */
  private static final Duration LONGEST_BACKFILL_WAIT = Duration.ofDays(1);

  /**
   * A stored schedule, as it stands once the occurrences of a pause are dropped.
   *
   * @param overlapped the unfinished job that it waits for
   * @param backfilling whether that job is at work while a backfill is under way
   */
  private record Seen(
      ScheduleRow row,
      boolean paused,
      @Nullable Long overlapped,
      boolean backfilling,
      @Nullable Instant lastTick) {}

  /** What the database holds, by workflow. A pause may be there before its schedule. */
  private record Stored(Map<String, Seen> schedules, Map<String, SchedulePause> pauses) {}

  private final EngineContext context;

  public ScheduleViews(EngineContext context) {
    this.context = context;
  }

  /** Those that this home defines, and those that are stored but broken or defined elsewhere. */
  public List<ScheduleView> all(Instant since, int count) {
    return explained(since, count).stream().map(ExplainedSchedule::view).toList();
  }

  /** The same schedules as {@link #all}. */
  public List<ExplainedSchedule> explained(Instant since, int count) {
    checkCount(count);
    Definitions definitions = context.definitions();
    Stored stored = stored();
    Map<String, ExplainedSchedule> views = new TreeMap<>();
    Set<String> definedHere = new HashSet<>();
    for (Workflow workflow : definitions.workflows()) {
      definedHere.add(workflow.name());
      if (workflow.schedule().isPresent()) {
        views.put(workflow.name(), view(workflow, stored, since, count));
      }
    }
    stored
        .schedules()
        .forEach(
            (name, seen) -> {
              if (!definedHere.contains(name)) {
                views.put(name, view(name, seen.row().cron, seen.row().zone, stored, since, count));
              }
            });
    return List.copyOf(views.values());
  }

  public ScheduleView one(String name, Instant since, int count) {
    checkCount(count);
    return view(context.definitions().workflow(name), stored(), since, count).view();
  }

  /** The schedules that are held up, and whose next job the filter would match. */
  List<Trouble> troubles(Tx tx, JobFilter filter) {
    List<Trouble> troubles = new ArrayList<>();
    if (filter.ids().isEmpty()
        && (filter.states().isEmpty() || filter.states().contains(JobState.PENDING))) {
      stored(tx)
          .schedules()
          .forEach(
              (name, seen) -> {
                Optional<ScheduleDelay> delay = delay(seen);
                if (delay.isPresent() && matches(filter, name)) {
                  troubles.add(new Trouble.ScheduleHeldUp(name, delay.get()));
                }
              });
    }
    return troubles;
  }

  private boolean matches(JobFilter filter, String name) {
    Definitions definitions = context.definitions();
    // A broken workflow's tags are unknown, so it matches any tag. Otherwise a check that
    // filters by tag would miss that its schedule has stopped.
    return (filter.workflows().isEmpty() || filter.workflows().contains(name))
        && (filter.tags().isEmpty()
            || ScheduleSync.cannotLoad(definitions, name).isPresent()
            || !Collections.disjoint(filter.tags(), definitions.workflow(name).tags()));
  }

  private Stored stored() {
    // Only looking at schedules must not create the database.
    return context.store().exists()
        ? context.store().read(this::stored)
        : new Stored(Map.of(), Map.of());
  }

  private Stored stored(Tx tx) {
    Instant lastTick =
        tx.machines().all().stream()
            .map(Machines.Row::lastTick)
            .max(Comparator.naturalOrder())
            .orElse(null);
    Stored stored = new Stored(new TreeMap<>(), tx.schedulePauses().byWorkflow());
    for (ScheduleRow row : tx.schedules().all()) {
      if (!row.withdrawn) {
        stored
            .schedules()
            .put(row.workflow, seen(tx, row, stored.pauses().get(row.workflow), lastTick));
      }
    }
    return stored;
  }

  private Seen seen(
      Tx tx, ScheduleRow row, @Nullable SchedulePause pause, @Nullable Instant lastTick) {
    Instant now = context.now();
    if (pause != null) {
      ScheduleClock.passOver(row, pause, now);
    }
    Long job =
        row.heldSince == null ? null : Scheduler.overlapped(tx, row.workflow, now).orElse(null);
    boolean backfilling =
        job != null
            && tx.backfills().isUnderWay(row.workflow, now)
            && tx.jobs().find(job).filter(found -> found.state() == JobState.PAUSED).isEmpty();
    return new Seen(row, pause != null && pause.isOn(now), job, backfilling, lastTick);
  }

  private ExplainedSchedule view(Workflow workflow, Stored stored, Instant since, int count) {
    Schedule schedule = ScheduledJobs.scheduleOf(workflow);
    return view(
        workflow.name(),
        schedule.cronLines(),
        ScheduleSync.zone(context, schedule),
        stored,
        since,
        count);
  }

  private ExplainedSchedule view(
      String name, List<String> cron, ZoneId zone, Stored stored, Instant since, int count) {
    Optional<Seen> seen = Optional.ofNullable(stored.schedules().get(name));
    ScheduleRow row = seen.map(Seen::row).orElseGet(() -> new ScheduleRow(name, cron, zone, since));
    Optional<ScheduleDelay> delay = seen.flatMap(this::delay);
    Optional<SchedulePause> pause =
        Optional.ofNullable(stored.pauses().get(name)).filter(each -> each.isOn(context.now()));
    Instant lastDropped = pause.map(each -> each.passedThrough(Times.LATEST)).orElse(since);
    ScheduleView view =
        new ScheduleView(
            name,
            cron.get(0),
            zone,
            new Timetable(cron, zone).next(lastDropped.isAfter(since) ? lastDropped : since, count),
            row.lastRun,
            row.lastJob,
            row.missed,
            row.skipped,
            row.queue.size(),
            delay.map(why -> why.text(new TerminalWording(context::describe))).orElse(null),
            cron,
            pause.isPresent(),
            pause.map(SchedulePause::until).orElse(null));
    return new ExplainedSchedule(view, delay);
  }

  private Optional<ScheduleDelay> delay(Seen seen) {
    if (seen.paused()) {
      return Optional.empty();
    }
    ScheduleRow row = seen.row();
    Instant now = context.now();
    Instant longAgo = now.minus(Health.LONGEST_WAIT);
    if (row.next.isBefore(longAgo)) {
      return Optional.of(whyOverdue(seen, Duration.between(row.next, now)));
    }
    if (row.heldSince == null
        || !row.heldSince.isBefore(longAgo)
        || (seen.backfilling() && row.heldSince.isAfter(now.minus(LONGEST_BACKFILL_WAIT)))
        || seen.overlapped() == null
        || (row.queue.isEmpty() && row.skippedInARow < 2)) {
      return Optional.empty();
    }
    return Optional.of(
        row.queue.isEmpty()
            ? new ScheduleDelay.Skipping(row.skippedInARow, seen.overlapped())
            : new ScheduleDelay.Queueing(
                Duration.between(row.heldSince, now), row.queue.size(), seen.overlapped()));
  }

  private ScheduleDelay whyOverdue(Seen seen, Duration overdue) {
    Instant lastTick = seen.lastTick();
    if (lastTick != null && lastTick.isBefore(seen.row().next)) {
      return new ScheduleDelay.TicksStopped(overdue, lastTick);
    }
    return ScheduleSync.cannotLoad(context.definitions(), seen.row().workflow)
        .<ScheduleDelay>map(problem -> new ScheduleDelay.BrokenDefinition(overdue, problem))
        .orElseGet(() -> new ScheduleDelay.DefinedElsewhere(overdue));
  }

  private static void checkCount(int count) {
    if (count < 0 || count > MOST_TIMES) {
      throw new BadInputException("ask for 0 to " + MOST_TIMES + " coming times, not " + count);
    }
  }
}
