package dev.stepworker.cli.definition;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SchedulesCommandTest {
  private static final String STEPS = "\nsteps: [{name: a, run: 'true'}]";

  @TempDir Path home;
  private Console console;

  @BeforeEach
  void writeWorkflows() throws IOException {
    console = new Console(home);
    console.write("worker.yaml", "zone: UTC");
    console.write("workflows/plain.yaml", STEPS);
    console.write(
        "workflows/night.yaml", "schedule: {cron: 30 1 * * *, zone: America/Los_Angeles}" + STEPS);
  }

  @Test
  void showsComingTimesBeforeAnyTickAndMakesNoDatabase() {
    assertThat(console.call("schedules", "--since", "2027-11-07", "--next", "2"))
        .contains("night", "30 1 * * *", "2027-11-07 08:30", "2027-11-08 09:30", "never")
        .doesNotContain("plain");
    assertThat(console.call("schedules", "night", "--since", "2027-11-07"))
        .contains("Sun 2027-11-07 01:30 -07:00", "Mon 2027-11-08 01:30 -08:00");
    List<?> all =
        (List<?>) Json.parse(console.call("schedules", "--since", "2027-11-07", "--json"));
    assertThat(Json.object(all.get(0)))
        .containsEntry("next", List.of("2027-11-07T08:30:00Z"))
        .containsEntry("last_run", null)
        .containsEntry("missed", 0L);
    assertThat(home.resolve("state/worker.db")).doesNotExist();
  }

  @Test
  void statusAndSchedulesShowOneThatHasWaited() {
    Clock past = Clock.fixed(Instant.parse("2020-01-01T00:00:00Z"), ZoneOffset.UTC);
    try (Worker worker = Worker.builder(home).clock(past).open()) {
      worker.tick();
    }
    String trouble = "the schedule of night has been due";
    assertThat(console.expect(1, "status", "--check").out()).contains(trouble);
    assertThat(console.call("status")).contains(trouble);
    assertThat(console.call("status", "--json")).contains(trouble);
    assertThat(console.call("schedules")).contains(trouble);
    console.call("run-next");
    console.call("status", "--check");
    assertThat(console.call("schedules", "night"))
        .containsPattern("missed +\\d{4}")
        .contains("job 1");
  }

  @Test
  void showsEachLineAndNamesTheWrongOne() throws IOException {
    console.write("workflows/night.yaml", "schedule: ['0 0 L * *', '0 12 * * mon#2']" + STEPS);
    assertThat(console.call("schedules")).contains("0 0 L * *", "0 12 * * mon#2");
    assertThat(console.call("schedules", "night")).contains("0 0 L * *", "0 12 * * mon#2");
    assertThat(night())
        .containsEntry("cron", "0 0 L * *")
        .containsEntry("cron_lines", List.of("0 0 L * *", "0 12 * * mon#2"));
    console.write(
        "workflows/night.yaml", "schedule:\n  cron:\n  - 0 0 L * *\n  - 0 0 * * L" + STEPS);
    assertThat(console.expect(1, "check").out()).contains("night.yaml:4:5", "friL");
    console.write("workflows/night.yaml", "schedule: {cron: []}" + STEPS);
    assertThat(console.expect(1, "check").out()).hasLineCount(1).contains("1 to 100 cron lines");
  }

  private Map<String, Object> night() {
    return Json.object(((List<?>) Json.parse(console.call("schedules", "--json"))).get(0));
  }

  @Test
  void pausesAndResumesASchedule() {
    assertThat(console.call("pause", "--schedule", "night")).contains("resume --schedule night");
    assertThat(night()).containsEntry("paused", true).containsEntry("paused_until", null);
    assertThat(console.call("schedules")).contains("paused");
    assertThat(console.call("abort", "--workflow", "night")).doesNotContain("still runs");
    console.call("pause", "--schedule", "night", "--until", "2999-01-01");
    assertThat(night()).containsEntry("paused_until", "2999-01-01T00:00:00Z");
    assertThat(console.call("schedules", "night"))
        .containsPattern("paused +until Mon 2998-12-31 16:00");
    assertThat(console.call("resume", "--schedule", "night")).contains("Resumed");
    assertThat(console.call("resume", "--schedule", "night")).contains("is not paused");
    assertThat(console.refusal("pause", "--schedule", "plain")).contains("has no schedule");
    assertThat(console.refusal("resume", "--schedule", "nigth")).contains("night");
    assertThat(console.refusal("pause", "--schedule", "night", "7")).contains("changes no job");
    assertThat(console.refusal("pause", "--schedule", "night", "--dry-run")).contains("--dry-run");
    assertThat(night()).containsEntry("paused", false);
  }

  @Test
  void backfillPrintsIdsAloneAndADryRunMakesNoDatabase() {
    assertThat(
            console
                .call(
                    "backfill", "night", "--from", "2020-01-01", "--to", "2020-01-02", "--dry-run")
                .lines())
        .containsExactly("2020-01-01T09:30:00Z", "2020-01-02T09:30:00Z");
    assertThat(home.resolve("state/worker.db")).doesNotExist();
    String[] backfill = {"backfill", "night", "--from", "2020-01-01", "--to", "2020-01-02"};
    assertThat(console.call(backfill).lines()).containsExactly("1", "2");
    Console.Result again = console.expect(0, backfill);
    assertThat(again.out()).isEmpty();
    assertThat(again.err()).contains("done or unfinished", "--all");
    assertThat(
            Json.parse(
                console.call(
                    "backfill", "night", "--from", "2020-01-01", "--to", "2020-01-03", "--json")))
        .isEqualTo(Map.of("ids", List.of(3L)));
    assertThat(
            console
                .expect(0, "backfill", "night", "--from", "2020-01-01T10:00", "--to", "2020-01-01")
                .err())
        .contains("no occurrence from 2020-01-01 10:00:00 to 2020-01-01 23:59:59");
    assertThat(console.refusal("backfill", "night", "--from", "2999-01-01")).contains("future");
  }

  @Test
  void aBackfillAndAPauseTakeDurations() throws IOException {
    console.write("workflows/night.yaml", "schedule: 30 1 * * *" + STEPS);
    assertThat(console.call("backfill", "night", "--from", "3d", "--dry-run")).hasLineCount(3);
    assertThat(console.call("backfill", "night", "--from", "3d", "--to", "1d", "--dry-run"))
        .hasLineCount(2);
    Instant earliest = Instant.now().plusSeconds(3 * 3600 - 1);
    console.call("pause", "--schedule", "night", "--until", "3h");
    assertThat(Instant.parse((String) night().get("paused_until")))
        .isBetween(earliest, Instant.now().plusSeconds(3 * 3600));
  }

  @Test
  void resumingAWorkflowsJobsTellsOfItsFailedOnesAndItsPausedSchedule() throws IOException {
    console.write(
        "workflows/night.yaml",
        "schedule: '@daily'\nretry: {max-attempts: 1}\nsteps: [{name: a, run: 'false'}]");
    console.expect(1, "run", "night");
    console.call("enqueue", "night");
    console.call("pause", "2");
    console.call("pause", "--schedule", "night");
    assertThat(console.refusal("resume", "night"))
        .containsSubsequence("--schedule night", "--workflow night");
    assertThat(console.call("resume", "--workflow", "night"))
        .contains(
            "Resumed 2 jobs",
            "includes job 1, which had failed",
            "still paused",
            "resume --schedule night");
    console.call("resume", "--schedule", "night");
    console.call("pause", "2");
    assertThat(console.call("resume", "--workflow", "night")).isEqualTo("Resumed job 2.\n");
  }

  @Test
  void pointsToTheRightWayOfNamingTheLastWeekday() throws IOException {
    console.write("workflows/night.yaml", "schedule: 0 18 L * mon-fri" + STEPS);
    assertThat(console.call("check")).contains("write LW for the day");
    console.write("workflows/night.yaml", "schedule: 0 18 * * LW" + STEPS);
    assertThat(console.expect(1, "check").out()).contains("LW belongs in the third");
  }

  @Test
  void refusesWhatItCannotShow() {
    assertThat(console.refusal("schedules", "nigth")).contains("night");
    assertThat(console.refusal("schedules", "plain")).contains("has no schedule");
    assertThat(console.refusal("schedules", "--next", "1001")).contains("1000");
    assertThat(console.refusal("schedules", "--since", "soon")).contains("not a time");
  }
}
