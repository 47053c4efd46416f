package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.scheduler.ScheduleSync;
import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.reason.ExplainedSchedule;
import dev.stepworker.internal.reason.ScheduleDelay;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.reason.Trouble;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.ScheduleView;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Shows schedules, and says which are held up. */
public final class ScheduleViews {
  private static final int MOST_TIMES = 1000;

  /** A stored schedule, with the unfinished job that it waits for and the time of the last tick. */
  private record Seen(ScheduleRow row, @Nullable Long overlapped, @Nullable Instant lastTick) {}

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
    Map<String, Seen> stored = stored();
    Map<String, ExplainedSchedule> views = new TreeMap<>();
    for (Workflow workflow : definitions.workflows()) {
      Seen seen = stored.remove(workflow.name());
      if (workflow.schedule().isPresent()) {
        views.put(workflow.name(), view(workflow, seen, since, count));
      }
    }
    stored.forEach(
        (name, seen) ->
            views.put(name, view(seen.row().cron, seen.row().zone, seen, since, count)));
    return List.copyOf(views.values());
  }

  public ScheduleView one(String name, Instant since, int count) {
    checkCount(count);
    Workflow workflow = context.definitions().workflow(name);
    if (workflow.schedule().isEmpty()) {
      throw new BadInputException(
          "workflow "
              + Texts.quote(name)
              + " has no schedule: give it one, such as schedule: \"30 2 * * *\"");
    }
    return view(workflow, stored().get(name), since, count).view();
  }

  /** The schedules that are held up, and whose next job the filter would match. */
  List<Trouble> troubles(Tx tx, JobFilter filter) {
    List<Trouble> troubles = new ArrayList<>();
    if (filter.ids().isEmpty()
        && (filter.states().isEmpty() || filter.states().contains(JobState.PENDING))) {
      stored(tx)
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

  private Map<String, Seen> stored() {
    // Only looking at schedules must not create the database.
    return context.store().exists() ? context.store().read(this::stored) : new TreeMap<>();
  }

  private Map<String, Seen> stored(Tx tx) {
    Instant lastTick =
        tx.machines().all().stream()
            .map(Machines.Row::lastTick)
            .max(Comparator.naturalOrder())
            .orElse(null);
    Map<String, Seen> stored = new TreeMap<>();
    for (ScheduleRow row : tx.schedules().all()) {
      if (!row.withdrawn) {
        Long job =
            row.heldSince == null
                ? null
                : Scheduler.overlapped(tx, row.workflow, context.now()).orElse(null);
        stored.put(row.workflow, new Seen(row, job, lastTick));
      }
    }
    return stored;
  }

  private ExplainedSchedule view(Workflow workflow, @Nullable Seen seen, Instant since, int count) {
    Schedule schedule = workflow.schedule().orElseThrow();
    ZoneId zone = ScheduleSync.zone(context, schedule);
    if (seen != null) {
      return view(schedule.cron(), zone, seen, since, count);
    }
    List<Instant> next = new Timetable(schedule.cron(), zone).next(since, count);
    return new ExplainedSchedule(
        new ScheduleView(workflow.name(), schedule.cron(), zone, next, null, null, 0, 0, 0, null),
        Optional.empty());
  }

  private ExplainedSchedule view(String cron, ZoneId zone, Seen seen, Instant since, int count) {
    ScheduleRow row = seen.row();
    Optional<ScheduleDelay> delay = delay(seen);
    ScheduleView view =
        new ScheduleView(
            row.workflow,
            cron,
            zone,
            new Timetable(cron, zone).next(since, count),
            row.lastRun,
            row.lastJob,
            row.missed,
            row.skipped,
            row.queue.size(),
            delay.map(why -> why.text(new TerminalWording(context::describe))).orElse(null));
    return new ExplainedSchedule(view, delay);
  }

  private Optional<ScheduleDelay> delay(Seen seen) {
    ScheduleRow row = seen.row();
    Instant now = context.now();
    Instant longAgo = now.minus(Health.LONGEST_WAIT);
    if (row.next.isBefore(longAgo)) {
      return Optional.of(whyOverdue(seen, Duration.between(row.next, now)));
    }
    if (row.heldSince == null
        || !row.heldSince.isBefore(longAgo)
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
