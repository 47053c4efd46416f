package dev.stepworker.internal.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.internal.store.claim.Limits;
import dev.stepworker.internal.store.claim.LockWaiters;
import dev.stepworker.internal.store.claim.ReadyQueue;
import dev.stepworker.internal.store.claim.TakenLocks;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.history.PastRuns;
import dev.stepworker.internal.store.history.RecentJobs;
import dev.stepworker.internal.store.history.RunKind;
import dev.stepworker.internal.store.job.Children;
import dev.stepworker.internal.store.job.Families;
import dev.stepworker.internal.store.job.JobFilterSql;
import dev.stepworker.internal.store.job.JobRetention;
import dev.stepworker.internal.store.job.JobSearch;
import dev.stepworker.internal.store.job.Jobs;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.store.monitor.SlowDeadlines;
import dev.stepworker.internal.store.schedule.Schedules;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.support.EngineTestBase;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.StringJoiner;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A tick and {@code status} stay quick with millions of jobs only while these plans hold. */
@Tag("one-database")
class QueryPlanTest extends EngineTestBase {
  private String plan(String query) throws SQLException {
    try (Connection connection = database();
        Statement sql = connection.createStatement();
        ResultSet rows = sql.executeQuery("explain query plan " + query)) {
      StringJoiner plan = new StringJoiner("\n");
      while (rows.next()) {
        plan.add(rows.getString("detail"));
      }
      return plan.toString();
    }
  }

  @Test
  void readyGroupsAreFoundBySeeking() throws SQLException {
    assertThat(plan(ReadyQueue.ALL))
        .contains("SEARCH jobs USING INDEX jobs_ready (lane<?)")
        .doesNotContain("SCAN jobs");
  }

  @Test
  void nextJobsComeInIndexOrderWhateverTheFilter() throws SQLException {
    for (JobFilter filter :
        List.of(
            JobFilter.all(),
            JobFilter.all().workflow("w"),
            JobFilter.all().tag("t").state(JobState.PENDING))) {
      assertThat(plan(ReadyQueue.firstSql(JobFilterSql.ofFew(filter))))
          .contains("INDEX jobs_ready (lane=?)")
          .doesNotContain("TEMP B-TREE", "SCAN jobs");
    }
  }

  @Test
  void slowJobsAreFoundWithoutReadingOthers() throws SQLException {
    assertThat(plan(SlowDeadlines.EARLIEST_FIRST))
        .contains("jobs_becoming_slow (slow_at")
        .doesNotContain("TEMP B-TREE");
  }

  @Test
  void wakingReadsOnlyTheJobsThatAreDue() throws SQLException {
    assertThat(plan("select 1 from jobs where " + ReadyQueue.DUE))
        .contains("jobs_waiting (waits_for=? AND due_at<?)");
    assertThat(plan("select 1 from jobs where " + ReadyQueue.OVERDUE + " order by give_up_at"))
        .contains("jobs_giving_up (give_up_at")
        .doesNotContain("TEMP B-TREE");
    for (JobFilter filter : List.of(JobFilter.all(), JobFilter.all().workflow("w"))) {
      assertThat(
              plan(
                  "select id from jobs where " + ReadyQueue.awaitsTick(JobFilterSql.ofFew(filter))))
          .contains("jobs_waiting (waits_for=?)");
    }
  }

  @Test
  void claimsLimitsAndKeysHaveTheirOwnIndexes() throws SQLException {
    assertThat(plan(Claims.ALL)).contains("jobs_owned");
    assertThat(plan(Limits.HOLDERS))
        .contains("jobs_started", "jobs_owned")
        .doesNotContain("jobs_by_workflow");
    assertThat(plan(Jobs.KEY_HOLDER))
        .contains(
            "jobs_key (workflow=? AND job_key=?)",
            "jobs_key_until (workflow=? AND job_key=? AND key_until>?)");
  }

  @Test
  void lockWaitersAndHoldersAreFoundBySeeking() throws SQLException {
    assertThat(plan(LockWaiters.GROUPS))
        .contains("jobs_parked (awaited_lock=? AND awaited_lane<?)")
        .doesNotContain("SCAN jobs");
    for (JobFilter filter : List.of(JobFilter.all(), JobFilter.all().workflow("w").tag("t"))) {
      assertThat(plan(LockWaiters.firstSql(JobFilterSql.ofFew(filter))))
          .contains("jobs_parked (awaited_lock=? AND awaited_lane=?)")
          .doesNotContain("TEMP B-TREE", "SCAN jobs");
    }
    assertThat(plan(TakenLocks.holdersSql("('a', 'b')")))
        .contains("taken_locks_1 (name=?)", "INTEGER PRIMARY KEY (rowid=?)")
        .doesNotContain("SCAN");
  }

  @Test
  void questionsAboutAFamilyReadNeitherOtherJobsNorItsDoneChildren() throws SQLException {
    JobFilterSql family = JobScope.familyOf(1, true).sql();
    JobFilterSql below = JobFilterSql.ofFew(JobFilter.all()).amongDescendantsOf(1);
    for (String query :
        List.of(
            ReadyQueue.firstSql(family), ReadyQueue.firstSql(below), LockWaiters.firstSql(below))) {
      assertThat(plan(query))
          .contains("jobs_descendants (ancestors>? AND ancestors<?)")
          .doesNotContain("SCAN jobs", "jobs_ready", "jobs_parked");
    }
    assertThat(plan(ReadyQueue.CHILD_JOB)).contains("jobs_ready_children (lane=?");
    assertThat(plan(Families.NOT_DONE)).contains("jobs_children_not_done (parent_id=?)");
    assertThat(plan(Families.UNSTARTED)).contains("jobs_descendants");
  }

  @Test
  void schedulesLookForAnOverlapAmongUnfinishedJobsOnly() throws SQLException {
    assertThat(plan(Schedules.UNFINISHED_JOB))
        .contains("jobs_unfinished (workflow=?")
        .doesNotContain("TEMP B-TREE");
  }

  @Test
  void aJobsUnfinishedDescendantsAreOneRange() throws SQLException {
    assertThat(plan(Children.UNFINISHED_DESCENDANTS))
        .contains("jobs_descendants (ancestors>? AND ancestors<?)");
  }

  @Test
  void pruningReadsOnlyTheExpiredJobs() throws SQLException {
    assertThat(plan(JobRetention.EXPIRED + " order by finished_at"))
        .contains("jobs_by_state (state=? AND finished_at<?)")
        .doesNotContain("TEMP B-TREE", "SCAN");
  }

  @Test
  void historySeeksToAWindowOfOneWorkflowsJobs() throws SQLException {
    String window = "jobs_by_workflow (workflow=? AND id<?)";
    assertThat(plan(RecentJobs.endOfWindowSql(false))).contains("COVERING INDEX " + window);
    for (RunKind kind : RunKind.values()) {
      assertThat(plan(RecentJobs.windowSql(kind, false)))
          .contains(window, "failed_items_1 (job_id=?)")
          // The window's few jobs are sorted by time, but the workflow's are not sorted to find it.
          .containsOnlyOnce("TEMP B-TREE");
      assertThat(plan(RecentJobs.latelyFinishedSql(kind)))
          .contains("jobs_by_state (state=?)")
          .containsOnlyOnce("TEMP B-TREE");
      assertThat(plan(PastRuns.newestSql(kind)))
          .contains("past_runs_by_end (workflow=?)")
          .doesNotContain("TEMP B-TREE");
    }
  }

  @Test
  void historyFindsTheRunsInABacklogWithoutReadingIt() throws SQLException {
    assertThat(plan(RecentJobs.firstSql(true))).contains("jobs_unfinished (workflow>?");
    assertThat(plan(RecentJobs.firstSql(false))).contains("jobs_by_workflow (workflow>?");
    assertThat(plan(RecentJobs.STARTED)).contains("jobs_started (workflow=?)");
    assertThat(plan(RecentJobs.FAILED_SINCE)).contains("jobs_by_state (state=? AND finished_at>?)");
    for (RunKind kind : RunKind.values()) {
      assertThat(plan(RecentJobs.lastFinishedSql("('a', 'b')", kind)))
          .contains("jobs_by_state (state=?)")
          .doesNotContain("TEMP B-TREE");
    }
  }

  @Test
  void countingPassesOverTheDoneJobs() throws SQLException {
    assertThat(plan(JobSearch.countSql(JobFilter.all())))
        .contains("COVERING INDEX jobs_by_state (state=?)");
  }

  @Test
  void aSpanOfTimeReadsOnlyTheJobsThatEndedInIt() throws SQLException {
    JobFilter span = JobFilter.all().since(clock.instant()).until(clock.instant().plusSeconds(60));
    for (JobFilter filter : List.of(span, span.workflow("w"))) {
      for (JobState state : JobState.values()) {
        JobFilterSql part = JobFilterSql.byState(filter).get(state);
        boolean ended = !state.isUnfinished();
        for (String query : List.of(JobSearch.countSql(part), JobSearch.newestIdsSql(part, true))) {
          assertThat(plan(query))
              .contains(
                  ended
                      ? "jobs_by_state (state=? AND finished_at>? AND finished_at<?)"
                      : "jobs_by_state (state=?)")
              .doesNotContain("SCAN");
        }
      }
    }
  }

  @Test
  void loopResumesWithOneSeek() throws SQLException {
    assertThat(plan(LoopItems.PAGE))
        .contains("(job_id=? AND first_item<?)")
        .doesNotContain("TEMP B-TREE");
  }

  @Test
  void matchingReadsOnlyTheUnmatchedEvents() throws SQLException {
    assertThat(plan(EventLog.UNMATCHED)).contains("events_unmatched");
  }
}
