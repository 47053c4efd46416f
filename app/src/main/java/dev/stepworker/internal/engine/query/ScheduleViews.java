package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.scheduler.ScheduleSync;
import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import dev.stepworker.internal.value.Durations;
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
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Shows schedules, and says which are held up. */
public final class ScheduleViews {
  private static final int MOST_TIMES = 1000;

  /** A stored schedule, and what to say if it has waited for long. */
  private record Seen(ScheduleRow row, @Nullable Long overlapped, @Nullable Instant lastTick) {}

  private final EngineContext context;

  public ScheduleViews(EngineContext context) {
    this.context = context;
  }

  /** Those that this home defines, and those that are stored but broken or defined elsewhere. */
  public List<ScheduleView> all(Instant since, int count) {
    checkCount(count);
    Definitions definitions = context.definitions();
    Map<String, Seen> stored = stored();
    Map<String, ScheduleView> views = new TreeMap<>();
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
    return view(workflow, stored().get(name), since, count);
  }

  /** A line for each schedule that is held up, and whose next job the filter would match. */
  List<String> troubles(Tx tx, JobFilter filter) {
    List<String> lines = new ArrayList<>();
    if (filter.ids().isEmpty()
        && (filter.states().isEmpty() || filter.states().contains(JobState.PENDING))) {
      stored(tx)
          .forEach(
              (name, seen) -> {
                String trouble = trouble(seen);
                if (trouble != null && matches(filter, name)) {
                  lines.add("the schedule of " + name + " " + trouble);
                }
              });
    }
    return lines;
  }

  private boolean matches(JobFilter filter, String name) {
    Definitions definitions = context.definitions();
    // A broken workflow's tags are unknown, and a report too many is the lesser harm.
    return (filter.workflows().isEmpty() || filter.workflows().contains(name))
        && (filter.tags().isEmpty()
            || ScheduleSync.cannotLoad(definitions, name).isPresent()
            || !Collections.disjoint(filter.tags(), definitions.workflow(name).tags()));
  }

  private Map<String, Seen> stored() {
    // Looking at schedules must not make the database.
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

  private ScheduleView view(Workflow workflow, @Nullable Seen seen, Instant since, int count) {
    Schedule schedule = workflow.schedule().orElseThrow();
    ZoneId zone = ScheduleSync.zone(context, schedule);
    if (seen != null) {
      return view(schedule.cron(), zone, seen, since, count);
    }
    List<Instant> next = new Timetable(schedule.cron(), zone).next(since, count);
    return new ScheduleView(
        workflow.name(), schedule.cron(), zone, next, null, null, 0, 0, 0, null);
  }

  private ScheduleView view(String cron, ZoneId zone, Seen seen, Instant since, int count) {
    ScheduleRow row = seen.row();
    return new ScheduleView(
        row.workflow,
        cron,
        zone,
        new Timetable(cron, zone).next(since, count),
        row.lastRun,
        row.lastJob,
        row.missed,
        row.skipped,
        row.queue.size(),
        trouble(seen));
  }

  private @Nullable String trouble(Seen seen) {
    ScheduleRow row = seen.row();
    Instant now = context.now();
    Instant longAgo = now.minus(Health.LONGEST_WAIT);
    if (row.next.isBefore(longAgo)) {
      return "has been due for "
          + Durations.roughly(Duration.between(row.next, now))
          + ": "
          + whyLate(seen);
    }
    if (row.heldSince == null
        || !row.heldSince.isBefore(longAgo)
        || seen.overlapped() == null
        || (row.queue.isEmpty() && row.skippedInARow < 2)) {
      return null;
    }
    return (row.queue.isEmpty()
            ? "has skipped its last " + row.skippedInARow + " occurrences"
            : "has had to wait for "
                + Durations.roughly(Duration.between(row.heldSince, now))
                + ", with "
                + Texts.count(row.queue.size(), "occurrence")
                + " queued")
        + ": job "
        + seen.overlapped()
        + " is unfinished (see: worker why "
        + seen.overlapped()
        + ")";
  }

  private String whyLate(Seen seen) {
    Instant lastTick = seen.lastTick();
    if (lastTick != null && lastTick.isBefore(seen.row().next)) {
      return "ticks have stopped: the last was at " + context.describe(lastTick);
    }
    return ScheduleSync.cannotLoad(context.definitions(), seen.row().workflow)
        .orElse("no tick has had its definition since; check the crontab of the home that has it");
  }

  private static void checkCount(int count) {
    if (count < 0 || count > MOST_TIMES) {
      throw new BadInputException("ask for 0 to " + MOST_TIMES + " coming times, not " + count);
    }
  }
}
