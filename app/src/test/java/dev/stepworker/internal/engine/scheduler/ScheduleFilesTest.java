package dev.stepworker.internal.engine.scheduler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScheduleFilesTest extends ScheduleTestBase {
  private static final String STEPS = "\nsteps: [{name: a, uses: log, with: {message: hello}}]";
  private static final String EVERY_HOUR = "schedule: {cron: '0 * * * *', zone: UTC}";

  @TempDir Path elsewhere;

  private void file(String head) {
    write("workflows/w.yaml", head + STEPS);
  }

  private int jobs() {
    return worker().status(JobFilter.all(), 50).jobs().size();
  }

  /** A tick of another home on this database, which has that workflow, or none. */
  private void tickElsewhere(String head) throws IOException {
    Path file = Files.createDirectories(elsewhere.resolve("workflows")).resolve("w.yaml");
    Files.deleteIfExists(file);
    if (head != null) {
      Files.writeString(file, head + STEPS);
    }
    String database = databaseUrl();
    try (Worker other = Worker.builder(elsewhere).database(database).clock(clock).open()) {
      other.tick();
    }
  }

  @Test
  void editedTimesStartFromWhenTheyAreFirstSeen() {
    file(EVERY_HOUR);
    tick();
    file("schedule: {cron: '30 * * * *', zone: UTC}");
    tickAt("03-01T12:00");
    assertThat(jobs() + view().missed()).isZero();
    tickAt("03-01T12:30");
    assertThat(jobs()).isEqualTo(1);
  }

  @Test
  void otherEditsLoseNoOccurrence() {
    write("worker.yaml", "zone: Asia/Tokyo");
    file(EVERY_HOUR);
    tick();
    write("worker.yaml", "zone: Europe/Berlin");
    write(
        "workflows/w.yaml", "schedule: {cron: '@hourly', zone: UTC}\nsteps: [{name: b, run: ':'}]");
    tickAt("03-01T10:30");
    assertThat(view().lastRun()).isEqualTo("2027-03-01T10:00:00Z");
  }

  @Test
  void aScheduleWithoutAZoneFollowsTheHomes() {
    write("worker.yaml", "zone: UTC");
    file("schedule: 0 12 * * *");
    tick();
    write("worker.yaml", "zone: America/New_York");
    tickAt("03-01T12:00");
    assertThat(jobs()).isZero();
    tickAt("03-01T17:00");
    assertThat(view().lastRun()).isEqualTo("2027-03-01T17:00:00Z");
  }

  @Test
  void aBrokenFileKeepsItsMissedOccurrence() {
    file(EVERY_HOUR);
    tick();
    file(EVERY_HOUR + "\nnonsense: 1");
    List.of("03-01T10:00", "03-01T10:20").forEach(this::tickAt);
    assertThat(troubles()).singleElement().asString().contains("is broken", "nonsense");
    file(EVERY_HOUR);
    tickAt("03-01T10:21");
    assertThat(view().lastRun()).isEqualTo("2027-03-01T10:00:00Z");
  }

  @Test
  void aPluginThatDoesNotCompileKeepsItsSchedule() {
    String source =
        """
        import dev.stepworker.api.*;
        public class P implements Plugin {
          public void register(Registry registry) {
            registry.add(Workflow.named("w").schedule(Schedule.of("* * * * *"))
                .step(Step.instant("a", job -> {})).build());
          }
        }
        """;
    write("plugins/P.java", source);
    tick();
    write("plugins/P.java", source + "}");
    tickAt("03-01T10:00");
    write("plugins/P.java", source);
    tick();
    assertThat(jobs()).isEqualTo(1);
  }

  @Test
  void aRemovedScheduleStopsAndComesBackAsNew() throws IOException {
    file(EVERY_HOUR);
    tick();
    file("");
    tickAt("03-01T10:30");
    assertThat(troubles()).isEmpty();
    file(EVERY_HOUR);
    tickAt("03-01T11:30");
    Files.delete(home.resolve("workflows/w.yaml"));
    tickAt("03-01T12:30");
    assertThat(worker().schedules(clock.instant(), 1)).isEmpty();
    assertThat(jobs()).isZero();
  }

  @Test
  void aHomeThatLacksOrDropsTheWorkflowLeavesItToTheOthers() throws IOException {
    file(EVERY_HOUR);
    tick();
    tickElsewhere(null);
    clock.advance(Duration.ofHours(1));
    tickElsewhere(EVERY_HOUR);
    tick();
    assertThat(jobs()).isEqualTo(1);
    clock.advance(Duration.ofHours(1));
    tickElsewhere(null);
    tick();
    assertThat(jobs()).isEqualTo(2);
  }

  @Test
  void betweenHomesThatDisagreeTheLatestEditHolds() throws IOException {
    file(EVERY_HOUR);
    tick();
    tickElsewhere("schedule: {cron: '30 * * * *', zone: UTC}");
    file(EVERY_HOUR + "\ndescription: edited");
    List.of("03-01T09:30", "03-01T10:00").forEach(this::tickAt);
    assertThat(view().lastRun()).isEqualTo("2027-03-01T09:30:00Z");
    tickElsewhere(null);
    List.of("03-01T10:01", "03-01T10:30", "03-01T11:00").forEach(this::tickAt);
    assertThat(view().lastRun()).isEqualTo("2027-03-01T11:00:00Z");
    assertThat(jobs()).isEqualTo(2);
  }

  @Test
  void withGivesTypedData() {
    file(
        """
        title: For ${{ job.scheduled_for }}
        inputs: {code: string, n: int, ids: list<int>, dir: path, at: time, wait: duration}
        schedule:
          cron: "* * * * *"
          with: {code: 007, n: 5, ids: [1, 2], dir: in, at: "2027-01-01T00:00Z", wait: 5m}
        """);
    List.of("03-01T09:00", "03-01T09:01").forEach(this::tickAt);
    assertThat(notices).isEmpty();
    assertThat(job(1).title()).isEqualTo("For 2027-03-01T09:01:00Z");
    assertThat(job(1).data())
        .containsEntry("code", "007")
        .containsEntry("n", 5L)
        .containsEntry("ids", List.of(1L, 2L))
        .containsEntry("dir", home.resolve("in").toString());
  }

  @Test
  void checkNamesEachMistakeAtItsPlace() {
    Map.of(
            "schedule: 0 0 31 2 *", "1:11: schedule: this never runs",
            "schedule: */5 * * * *", "in quotes",
            "schedule: @daily", "in quotes",
            "schedule: {cron: '@daily', zone: Europe/Berln}", "Europe/Berlin",
            "schedule: {cron: '@daily', missed: never}", "missed: unknown policy",
            "schedule: {zone: UTC}", "there is no 'cron'",
            "inputs: {n: int}\nschedule: '@daily'", "'n' is required",
            "inputs: {n: int}\nschedule: {cron: '@daily', with: {n: x}}", "2:38: n:",
            "inputs: {n: int}\nschedule: {cron: '@daily', with: {m: 1}}", "unknown name 'm'",
            "schedule: {cron: '@daily', with: {n: '${{ now }}'}}", "job.scheduled_for")
        .forEach(
            (head, cause) -> {
              file(head);
              assertThat(worker().check()).as(head).hasSize(1).noneMatch(Problem::warning);
              assertThat(worker().check().get(0).toString()).contains(cause);
            });
  }

  @Test
  void eitherDayRunsWithAWarning() {
    file("schedule: {cron: 0 0 1-7 * MON, zone: UTC}");
    assertThat(worker().check()).singleElement().asString().contains("1:18: warning", "either day");
    List.of("03-01T09:00", "03-02T00:00").forEach(this::tickAt);
    assertThat(jobs()).isEqualTo(1);
    assertThat(notices).isEmpty();
  }

  @Test
  void aJavaScheduleIsCheckedAtLoad() {
    define(Workflow.named("a").schedule(Schedule.of("0 0 31 2 *")).step(traced("a")));
    define(Workflow.named("b").schedule(Schedule.of("0 0 1 * 1")).step(traced("b")));
    define(
        Workflow.named("c").input(Field.of("n", FieldType.INT)).schedule(HOURLY).step(traced("c")));
    assertThat(worker().check()).extracting(Problem::warning).containsExactly(false, true, false);
  }

  @Test
  void homesInThreeZonesAgreeOnInstants() throws IOException {
    String head = "schedule: {cron: '0 19 * * *', zone: Asia/Tokyo}";
    write("worker.yaml", "zone: America/Los_Angeles");
    Files.writeString(elsewhere.resolve("worker.yaml"), "zone: Asia/Kathmandu");
    file(head);
    tick();
    long booked = enqueue(NewJob.of("w").at(Times.parse("2027-03-02T02:00", worker().zone())));
    clock.advance(Duration.ofHours(1));
    tickElsewhere(head);
    assertThat(view().lastRun()).isEqualTo("2027-03-01T10:00:00Z");
    assertThat(view().next()).containsExactly(job(booked).dueAt());
  }
}
