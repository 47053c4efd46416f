package dev.stepworker.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.home.catalog.Folders;
import dev.stepworker.internal.home.settings.SettingsDraft;
import dev.stepworker.model.JobFilter;
import dev.stepworker.testing.MovableClock;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdleNoteTest {
  private static final Instant START = Instant.parse("2027-03-01T10:00:00Z");

  private final MovableClock clock = new MovableClock();
  private TickedHome home;
  private InstalledLauncher launcher;

  @BeforeEach
  void becomeIdle(@TempDir Path scratch) throws IOException {
    clock.set(START);
    home = new TickedHome(scratch, clock);
    launcher = home.launcher;
    home.write("workflows/w.yaml", "steps: [{name: a, uses: log, with: {message: hello}}]");
    home.becomeIdle();
  }

  private boolean startsJava() throws IOException {
    return launcher.run("run-next").isPresent();
  }

  @Test
  void anIdleTickCountsAndEveryQuarterOfAnHourRunsInFull() throws IOException {
    clock.advance(Duration.ofSeconds(899));
    assertThat(home.tick()).isTrue();
    home.use(
        worker ->
            assertThat(worker.status(JobFilter.all(), 1).lastTick()).isEqualTo(clock.instant()));
    assertThat(startsJava()).as("after a command that only reads").isFalse();
    clock.advance(Duration.ofSeconds(1));
    assertThat(startsJava()).isTrue();

    clock.set(START.minusSeconds(1));
    assertThat(home.tick()).isFalse();
    home.use(
        worker ->
            assertThat(worker.status(JobFilter.all(), 1).lastTick()).isEqualTo(clock.instant()));
  }

  @Test
  void aJobThatIsDueWithinTheBudgetGetsAFullTick() throws IOException {
    home.use(worker -> worker.enqueue(NewJob.of("w").delay(Duration.ofMinutes(5))));
    home.becomeIdle();
    clock.advance(Duration.ofSeconds(239));
    assertThat(startsJava()).isFalse();
    clock.advance(Duration.ofSeconds(1));
    assertThat(startsJava()).isTrue();
  }

  @Test
  void theHomesSubscriptionsAreRenewedOnTime() throws IOException {
    clock.advance(Duration.ofMinutes(55));
    home.becomeIdle();
    clock.advance(Duration.ofMinutes(5));
    assertThat(startsJava()).isTrue();
  }

  @Test
  void aJobThatComesBetweenTheTickAndItsNoteIsNotMissed() throws Exception {
    launcher.env.put("TZ", "UTC");
    home.tickInFull(
        launcher.run("run-next").orElseThrow(),
        () -> {
          home.use(worker -> worker.enqueue(NewJob.of("w")));
          return home.open();
        });
    assertThat(home.sql("select state from jobs")).containsExactly("pending");
    assertThat(startsJava()).isTrue();
  }

  @Test
  void aProgramThatHasTheDatabaseOpenMakesTicksRunInFull() throws IOException {
    try (Worker application = home.open()) {
      application.enqueue(NewJob.of("w"));
      assertThat(List.of(home.tick(), home.tick(), home.tick())).containsOnly(false);
    }
    home.becomeIdle();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "state/worker.db-moved",
        "state/worker.db-run/7/x",
        "state/unsent-notices",
        "state/told-outage",
        "state/idle",
        "worker.yml"
      })
  void aFileThatAFullTickWouldHeedStartsJava(String name) throws IOException {
    home.write(name, "it's (");
    assertThat(startsJava()).isTrue();
  }

  @Test
  void otherArgumentsAndVariablesStartJava() throws IOException {
    String dir = home.dir.toString();
    assertThat(launcher.run("--home", dir, "run-next")).isEmpty();
    for (String words :
        List.of(
            "status",
            "run-next --verbose",
            "run-next run-next",
            "run-next --home",
            "run-next --stay")) {
      assertThat(launcher.run(words.split(" "))).as(words).contains("");
    }
    assertThat(launcher.run("run-next", "--db", "postgres://ann:secret@db/jobs")).contains("");
    assertThat(launcher.run("run-next", "--db", "other.db")).isPresent();
    for (String name :
        List.of("WORKER_FULL_TICKS", "WORKER_DB", "HOME", "TZ", "WORKER_JAVA_OPTS")) {
      launcher.env.put(name, "1");
      assertThat(startsJava()).as(name).isTrue();
      launcher.env.remove(name);
    }
    assertThat(startsJava()).isFalse();
    launcher.install("2.0");
    assertThat(startsJava()).isTrue();
  }

  /** Java resolves a relative home or database against the real folder, not against the link. */
  @Test
  void aCurrentFolderWhoseLinkWasSwitchedStartsJava(@TempDir Path releases) throws IOException {
    launcher.folder = releases.resolve("current");
    Files.createSymbolicLink(launcher.folder, Files.createDirectory(releases.resolve("1")));
    home.becomeIdle();
    Files.delete(launcher.folder);
    Files.createSymbolicLink(launcher.folder, Files.createDirectory(releases.resolve("2")));
    assertThat(startsJava()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"WORKER_JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"})
  void javasOptionsAreWatchedButNotStored(String name) throws IOException {
    launcher.env.put(name, "-Dhttp.proxyPassword=first-secret");
    home.becomeIdle();
    assertThat(home.dir.resolve("state/idle")).content().doesNotContain("first-secret");
    launcher.env.put(name, "-Dhttp.proxyPassword=other-secret");
    assertThat(startsJava()).isTrue();
  }

  @Test
  void aLinkInPlaceOfTheNoteIsNotRun() throws IOException {
    Path script = home.write("script.sh", ": >\"$WORKER_HOME/ran\"");
    Files.delete(home.dir.resolve("state/idle"));
    Files.createSymbolicLink(home.dir.resolve("state/idle"), script);
    assertThat(startsJava()).isTrue();
    assertThat(home.dir.resolve("ran")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"/bin/bash --posix", "/bin/busybox sh"})
  void otherShellsDoTheSame(String shell) throws IOException {
    launcher.shell = List.of(shell.split(" "));
    assumeTrue(Files.exists(Path.of(launcher.shell.get(0))));
    // BusyBox may run its own date, whatever the PATH.
    clock.set(Clock.systemUTC().instant());
    home.becomeIdle();
    home.write("state/idle", "it's (");
    assertThat(startsJava()).isTrue();
  }

  @Test
  void aSecondStayingProcessNeedsNoJavaWhileTheFirstIsHealthy() throws IOException {
    long pid = ProcessHandle.current().pid();
    Path mark = home.write("state/staying-" + SettingsDraft.hostName(), pid + " plain cron\n");
    Files.setLastModifiedTime(mark, FileTime.from(START));
    FileChannel lock = FileChannel.open(home.write("state/staying.lock", ""));
    try (lock) {
      clock.advance(Duration.ofSeconds(179));
      assertThat(launcher.run("run-next", "--stay")).isEmpty();
      assertThat(launcher.run("run-next", "--stay", "--db", "other.db")).isPresent();
      Path foreign = Files.move(mark, mark.resolveSibling("staying-another.host"));
      assertThat(launcher.run("run-next", "--stay")).as("with another host's mark").isPresent();
      Files.move(foreign, mark);
      for (int seconds : List.of(180, -1)) {
        clock.set(START.plusSeconds(seconds));
        assertThat(launcher.run("run-next", "--stay")).isPresent();
      }
    }
    clock.set(START);
    assertThat(launcher.run("run-next", "--stay")).as("once the lock is closed").isPresent();
  }

  @Test
  void everyFolderOfDefinitionsIsWatched() {
    assertThat(Folders.class.getRecordComponents())
        .extracting(RecordComponent::getName)
        .isSubsetOf(IdleNote.FOLDERS);
  }

  /**
   * If this fails, ask whether the new table or time can give a tick work while nothing else
   * changes. If it can, add that to {@code NextWork}, and a case to {@link IdleTicksPropertyTest}.
   */
  @Test
  void everyTableAndTimeHasBeenConsidered() throws SQLException {
    String watchedTables =
        "activities backfills deaths events freed_locks jobs machines misfires pings"
            + " reported_troubles schedule_holders schedule_homes schedules subscriptions"
            + " wait_indexes waits";
    String tablesWithoutWork =
        "ahead_claims approvals call_parts collected_items commits counters dependencies"
            + " event_keys failed_items failure_streaks history_limits item_pages job_tags"
            + " kept_events large_texts layouts leases logs past_runs rate_calls rule_switches"
            + " rules schedule_gaps schedule_pauses sqlite_sequence stepworker taken_locks"
            + " used_events joined_events joined_jobs";
    assertThat(home.sql("select name from sqlite_schema where type = 'table'"))
        .containsExactlyInAnyOrder((watchedTables + " " + tablesWithoutWork).split(" "));

    String watchedTimes =
        "events.created_at jobs.due_at jobs.finished_at jobs.give_up_at jobs.key_until"
            + " jobs.slow_at machines.heartbeat_at misfires.due_at schedules.held_since"
            + " schedules.next_at subscriptions.seen_at waits.since";
    String timesWatchedThroughOthers =
        "activities.began_at approvals.deadline deaths.died_at pings.queued_at pings.taken_at"
            + " rate_calls.called_at schedule_pauses.ends_at";
    String timesWithoutWork =
        "approvals.asked_at approvals.decided_at commits.made_at events.matched_at"
            + " failure_streaks.since jobs.created_at jobs.last_turn_at jobs.started_at"
            + " jobs.step_since leases.expires_at leases.renewed_at logs.end_at logs.start_at"
            + " misfires.happened_at past_runs.finished_at past_runs.started_at"
            + " schedule_gaps.first_at schedule_gaps.last_at wait_indexes.since"
            + " joined_events.emitted_at joined_events.kept_since joined_jobs.enqueued_at"
            + " joined_jobs.key_until";
    assertThat(
            home.sql(
                "select t.name || '.' || c.name from sqlite_schema t, pragma_table_info(t.name) c"
                    + " where t.type = 'table'"))
        .filteredOn(name -> name.matches(".*[._](at|until|since|deadline|after|time|due|expires)"))
        .containsExactlyInAnyOrder(
            String.join(" ", watchedTimes, timesWatchedThroughOthers, timesWithoutWork).split(" "));
  }
}
