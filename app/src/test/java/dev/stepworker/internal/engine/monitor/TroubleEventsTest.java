package dev.stepworker.internal.engine.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Notify;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.Control;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class TroubleEventsTest extends EngineTestBase {
  private static final String SOUND = "steps: [{name: a, uses: log, with: {message: hi}}]";
  private static final String BROKEN = "priority: high\n" + SOUND;
  private static final String EVERY_MINUTE = "schedule: '* * * * *'\n";

  private void listenTo(String event) {
    write("rules/r.yaml", "on: " + event + "\nthen: [{name: a, uses: log, with: {message: hi}}]");
  }

  /** One field of each such event, oldest first. */
  private List<String> fields(String event, String field) {
    return worker().events().recent(event, 100).stream()
        .sorted(Comparator.comparing(EventView::id))
        .map(each -> String.valueOf(each.fields().get(field)))
        .toList();
  }

  private void tickEveryTenMinutes(int times) {
    for (int i = 0; i < times; i++) {
      clock.advance(Duration.ofMinutes(10));
      tick();
    }
  }

  @Test
  void aScheduleIsLateOnceForEachSpell() {
    listenTo("schedule.late");
    write("workflows/w.yaml", EVERY_MINUTE + "steps: [{name: nap, sleep: 9h}]");
    tick();
    tickEveryTenMinutes(2);
    assertThat(fields("schedule.late", "workflow")).isEmpty();
    tickEveryTenMinutes(4);
    assertThat(fields("schedule.late", "problem"))
        .singleElement()
        .asString()
        .startsWith("the schedule of w has skipped its last");
    worker().control(JobFilter.all().workflow("w"), new Control.Abort("stop"));
    tickEveryTenMinutes(6);
    assertThat(fields("schedule.late", "workflow")).containsExactly("w", "w");
  }

  @Test
  void aScheduleThatTheTickServesAfterABreakIsNotLate() {
    listenTo("schedule.late");
    write("workflows/w.yaml", EVERY_MINUTE + SOUND);
    tick();
    clock.advance(Duration.ofHours(5));
    tick();
    assertThat(fields("schedule.late", "workflow")).isEmpty();
  }

  @Test
  void aBrokenFileStopsItsScheduleAndBothAreTold() {
    listenTo("[schedule.late, worker.broken]");
    write("workflows/w.yaml", EVERY_MINUTE + SOUND);
    tick();
    write("workflows/w.yaml", EVERY_MINUTE + BROKEN);
    tickEveryTenMinutes(4);
    assertThat(fields("worker.broken", "workflow")).containsExactly("w");
    assertThat(fields("schedule.late", "problem")).singleElement().asString().contains("is broken");
  }

  @Test
  void eachDistinctBreakageIsToldOnce() {
    listenTo("worker.broken");
    write("workflows/w.yaml", BROKEN);
    tick();
    write("workflows/w.yaml", "# The same error, a line further down.\n" + BROKEN);
    tick();
    assertThat(fields("worker.broken", "problem"))
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:1:11: ");
    write("rules/other.yaml", "on: [");
    write("plugins/p.jar", "no jar");
    tick();
    write("workflows/w.yaml", SOUND);
    tick();
    write("workflows/w.yaml", BROKEN);
    tick();
    assertThat(fields("worker.broken", "subject"))
        .containsExactly(
            "workflows/w.yaml", "plugins/p.jar", "rules/other.yaml", "workflows/w.yaml");
  }

  @Test
  void machinesWithTheSameErrorShareOneEvent() {
    listenTo("worker.broken");
    write("workflows/w.yaml", BROKEN);
    for (String host : List.of("a", "b", "a")) {
      reopen();
      write("worker.yaml", "host: " + host);
      tick();
    }
    assertThat(fields("worker.broken", "host")).containsExactly("a");
  }

  @Test
  void aWorkerThatWantsNoMessageDoesNotMakeAnotherRepeatIt() {
    write("workflows/untold.yaml", EVERY_MINUTE + "steps: [{name: nap, sleep: 9h}]");
    try (Worker cron = builder().open()) {
      define(
          Workflow.named("w")
              .schedule(Schedule.of("* * * * *"))
              .notify(Notify.inherited().on("late").run("echo $WORKER_EVENT >> told"))
              .step(Step.sleep("nap", Duration.ofHours(9))));
      for (int i = 0; i < 8; i++) {
        tickEveryTenMinutes(1);
        cron.tick(TickOptions.defaults());
      }
    }
    assertThat(lines("told")).containsExactly("schedule.late");
  }

  @Test
  void aFileWhoseNameNoWorkflowCanHaveIsToldToo() {
    write("worker.yaml", "notify: {run: 'echo $WORKER_EVENT >> told'}");
    for (String name : List.of("w".repeat(240), "a\tb", " ")) {
      write("workflows/" + name + ".yaml", SOUND);
    }
    tick();
    assertThat(lines("told")).hasSize(3).containsOnly("worker.broken");
  }

  @Test
  void overlappingTicksTellOnce() {
    listenTo("worker.broken");
    tick();
    write("workflows/w.yaml", BROKEN);
    List.of(tickInBackground(), tickInBackground(), tickInBackground())
        .forEach(CompletableFuture::join);
    assertThat(fields("worker.broken", "subject")).hasSize(1);
  }

  @Test
  void notifyThatIsAddedLaterHearsOfWhatIsStillBroken() {
    write("rules/other.yaml", "on: [");
    tick();
    assertThat(fields("worker.broken", "subject")).isEmpty();
    write("worker.yaml", "notify: {run: 'echo \"$NOTIFY_TEXT\" >> told'}");
    tick();
    tick();
    assertThat(lines("told")).filteredOn(line -> line.contains("rules/other.yaml:1:")).hasSize(1);
  }

  @Test
  void workThatIsSetAsideIsToldOnceUntilItHasGoneWell() throws SQLException {
    listenTo("worker.broken");
    String setAside =
        "insert into deaths values ('schedules', 'the schedule of w', 3, 0, 'm', '', %d, 'it is set aside')"
            .formatted(clock.millis());
    sql(setAside);
    tick();
    tick();
    assertThat(fields("worker.broken", "problem")).containsExactly("it is set aside");
    sql("delete from deaths");
    tick();
    sql(setAside);
    tick();
    assertThat(fields("worker.broken", "subject")).hasSize(2).containsOnly("the schedule of w");
  }
}
