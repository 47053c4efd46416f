package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.schedule.Timetable;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.schedule.ScheduleRow;
import dev.stepworker.internal.store.schedule.Schedules;
import dev.stepworker.internal.value.Texts;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Brings the stored schedules in line with a home's definitions. A home changes only what changed
 * in it, so homes that share a database and disagree do not undo each other: the latest edit holds.
 */
public final class ScheduleSync {
  private final EngineContext context;
  private final Definitions definitions;

  ScheduleSync(EngineContext context, Definitions definitions) {
    this.context = context;
    this.definitions = definitions;
  }

  /**
   * The name under which this home holds schedules. An application that embeds the worker gets its
   * own, since it has workflows that the command lacks.
   */
  String home() {
    return context.registry().id() + (definitions.given().isEmpty() ? "" : Machines.APPLICATION);
  }

  /** Changes whenever {@link #run} could do something. It loads no file. */
  String fingerprint() {
    StringBuilder text = new StringBuilder(definitions.fingerprint());
    text.append(' ').append(context.settings().zone().getId());
    for (Workflow workflow : definitions.given()) {
      Schedule schedule = workflow.schedule().orElse(null);
      if (schedule != null) {
        text.append('\n').append(workflow.name()).append(' ').append(schedule.cronLines());
        text.append(' ').append(zone(context, schedule).getId());
        // The fingerprint must change when a broken workflow is mended.
        text.append(cannotLoad(definitions, workflow.name()).isPresent() ? " broken" : "");
      }
    }
    return text.toString();
  }

  public static ZoneId zone(EngineContext context, Schedule schedule) {
    return schedule.zone().orElse(context.settings().zone());
  }

  public static Optional<String> cannotLoad(Definitions definitions, String workflow) {
    try {
      definitions.workflow(workflow);
      return Optional.empty();
    } catch (BadInputException e) {
      return Optional.of(Texts.cause(e));
    }
  }

  void run() {
    Map<String, Schedule> wanted = new TreeMap<>();
    for (Workflow workflow : definitions.workflows()) {
      workflow.schedule().ifPresent(schedule -> wanted.put(workflow.name(), schedule));
    }
    String home = home();
    String fingerprint = fingerprint();
    context
        .store()
        .change(
            tx -> {
              Schedules schedules = tx.schedules();
              schedules.lock();
              Map<String, String> held = schedules.heldBy(home);
              wanted.forEach((name, each) -> take(tx, home, name, each, held.get(name)));
              for (String name : held.keySet()) {
                if (!wanted.containsKey(name) && isRemoved(name)) {
                  schedules.release(home, name);
                }
              }
              schedules.recordFingerprint(home, fingerprint);
            });
  }

  /** A broken definition says nothing about its schedule, which therefore stays as it is. */
  boolean isRemoved(String name) {
    return definitions.lacks(name) || cannotLoad(definitions, name).isEmpty();
  }

  /**
   * A new schedule starts now, or with the end of a pause that it was given before any tick saw it.
   */
  private static Instant start(Tx tx, String name, Instant now) {
    return tx.schedulePauses().find(name).map(pause -> pause.passedThrough(now)).orElse(now);
  }

  private void take(Tx tx, String home, String name, Schedule schedule, @Nullable String held) {
    Schedules schedules = tx.schedules();
    ZoneId zone = zone(context, schedule);
    Timetable times = new Timetable(schedule.cronLines(), zone);
    Instant now = context.now();
    ScheduleRow row =
        schedules
            .find(name)
            .filter(stored -> !stored.withdrawn || held != null)
            .orElseGet(
                () -> new ScheduleRow(name, schedule.cronLines(), zone, start(tx, name, now)));
    if (row.withdrawn || !times.meaning().equals(held)) {
      if (!times.meaning().equals(new Timetable(row.cron, row.zone).meaning())) {
        row.through = now.isAfter(row.through) ? now : row.through;
        row.outage = null;
      }
      row.cron = schedule.cronLines();
      row.zone = zone;
      row.next = times.next(row.through);
      row.withdrawn = false;
      schedules.save(row);
      schedules.hold(home, name, times.meaning());
    }
  }
}
