package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.JsonObject;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What {@code pause} and {@code resume} do with {@code --schedule}. */
record SchedulePausing(CommandSession session, String name, boolean json) {
  void pause(@Nullable String untilText) {
    Worker worker = session.worker();
    if (untilText == null) {
      worker.schedules().pause(name);
      report(
          true,
          null,
          "Paused the schedule of "
              + name
              + ". To go on: "
              + session.suggest("resume --schedule " + name));
    } else {
      Instant until = Times.parseOrAhead(untilText, worker.now(), worker.zone());
      worker.schedules().pause(name, until);
      report(
          true,
          until,
          "Paused the schedule of " + name + " until " + Times.local(until, worker.zone()) + ".");
    }
  }

  void resume() {
    report(
        false,
        null,
        session.worker().schedules().resume(name)
            ? "Resumed the schedule of " + name + "."
            : "The schedule of " + name + " is not paused.");
  }

  private void report(boolean paused, @Nullable Instant until, String text) {
    if (json) {
      session
          .out()
          .json(
              new JsonObject()
                  .put("workflow", name)
                  .put("paused", paused)
                  .time("paused_until", until)
                  .map());
    } else {
      session.out().line(text);
    }
  }
}
