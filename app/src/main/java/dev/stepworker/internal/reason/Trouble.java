package dev.stepworker.internal.reason;

import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Texts;
import java.time.Duration;
import java.time.Instant;

/** Something that {@code status --check} reports. */
public sealed interface Trouble extends Reason {
  /**
   * Jobs have failed lately.
   *
   * @param latest the notice of the latest failure, as its tick printed it
   */
  record JobsFailed(int count, Duration within, String latest) implements Trouble {
    @Override
    public String text(Wording words) {
      String failed = Texts.count(count, "job") + " failed in the last " + Durations.format(within);
      return failed + "; the latest: " + latest;
    }
  }

  /**
   * Jobs have been due for long.
   *
   * @param jobs names them, such as {@code job 5 and 2 more (backup)}
   */
  record JobsOverdue(String jobs, Duration overdue, Hold hold) implements Trouble {
    @Override
    public String text(Wording words) {
      return jobs + " due for " + Durations.roughly(overdue) + ": " + hold.text(words);
    }
  }

  /** {@code others} counts the earlier jobs of which the same is true. */
  record CleanupUnfinished(long jobId, String workflow, int others) implements Trouble {
    @Override
    public String text(Wording words) {
      return "the clean-up of job "
          + jobId
          + " ("
          + workflow
          + ")"
          + (others == 0 ? "" : " and of " + Texts.count(others, "more job"))
          + " has failed, and is still unfinished (see: "
          + words.howTo(new Remedy.AskWhy(jobId))
          + ")";
    }
  }

  record JobsInCircle(Circle circle) implements Trouble {
    @Override
    public String text(Wording words) {
      return circle.text(words);
    }
  }

  record WorkerLost(long jobId, String workflow, Hold hold) implements Trouble {
    @Override
    public String text(Wording words) {
      return "job " + jobId + " (" + workflow + ") has lost its worker, and " + hold.text(words);
    }
  }

  record RuleFailed(String rule, long events, String error, long lastEventId, RuleState state)
      implements Trouble {
    @Override
    public String text(Wording words) {
      String failed =
          "rule " + rule + " did not fire for " + Texts.count(events, "event") + ": " + error;
      String replay = "; after the fix: " + words.howTo(new Remedy.Replay(lastEventId, rule));
      String enable = "; it is off, so first: " + words.howTo(new Remedy.EnableRule(rule));
      return switch (state) {
        case ON -> failed + replay;
        case OFF -> failed + enable + replay;
        case REMOVED -> failed + "; the rule has been removed since";
      };
    }
  }

  /** Ticks leave out some work that kept killing them. The notice was stored at that time. */
  record SetAside(String notice) implements Trouble {
    @Override
    public String text(Wording words) {
      return notice;
    }
  }

  record EventsUnmatched(Instant since) implements Trouble {
    @Override
    public String text(Wording words) {
      return "events have waited to be matched since "
          + words.time(since)
          + ": no tick of a home that has their rules gets to them";
    }
  }

  record ScheduleHeldUp(String workflow, ScheduleDelay delay) implements Trouble {
    @Override
    public String text(Wording words) {
      return "the schedule of " + workflow + " " + delay.text(words);
    }
  }

  /** What has become of a rule since it failed. */
  enum RuleState {
    ON,
    OFF,
    REMOVED
  }
}
