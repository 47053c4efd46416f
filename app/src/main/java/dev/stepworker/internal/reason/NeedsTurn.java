package dev.stepworker.internal.reason;

import dev.stepworker.api.Rate;
import dev.stepworker.internal.value.Durations;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A hold that comes from a limit or from the machines: no tick can give the job a turn now. */
public sealed interface NeedsTurn extends Hold {
  record ConcurrencyLimit(
      String workflow,
      int limit,
      List<Long> holders,
      Optional<Remedy> remedy,
      Optional<ConcurrencyLimit.Outlook> outlook)
      implements NeedsTurn {
    @Override
    public String kind() {
      return "concurrency";
    }

    @Override
    public String text(Wording words) {
      String text = "the concurrency limit of " + workflow + " (" + limit + ") is held by ";
      return text + Phrases.jobs(holders) + outlook.map(how -> clears(how, words)).orElse("");
    }

    private String clears(Outlook how, Wording words) {
      String some =
          how.toFinish() > 1 ? how.toFinish() + " of them finish" : "one of them finishes";
      String text =
          "; it clears when " + (holders.size() == 1 ? Phrases.jobs(holders) + " finishes" : some);
      if (how.abort().isEmpty()) {
        return text;
      }
      Remedy.Abort abort = how.abort().get();
      return text
          + ". You can give up job "
          + abort.jobId()
          + " unfinished with: "
          + words.howTo(abort);
    }

    /**
     * How the limit will clear.
     *
     * @param toFinish how many of the holders must finish
     * @param abort makes room at the cost of a holder's work, so it is never offered as the remedy
     */
    public record Outlook(int toFinish, Optional<Remedy.Abort> abort) {}
  }

  /**
   * One of the job's locks has as many holders as it may have.
   *
   * @param paused resumes a holder that is paused, and so would never finish by itself
   */
  record LockHeld(String name, int limit, List<Long> holders, Optional<Remedy.Resume> paused)
      implements NeedsTurn {
    @Override
    public String kind() {
      return "lock";
    }

    @Override
    public String text(Wording words) {
      return "the lock '"
          + name
          + "'"
          + (limit == 1 ? "" : " (" + limit + " at a time)")
          + " is held by "
          + Phrases.jobs(holders)
          + paused.map(resume -> "; job " + resume.jobId() + " is paused").orElse("");
    }

    @Override
    public Optional<Remedy> remedy() {
      return paused.map(Remedy.class::cast);
    }
  }

  record RateUsedUp(String step, Rate rate, Instant until) implements NeedsTurn {
    @Override
    public String kind() {
      return "rate";
    }

    @Override
    public String text(Wording words) {
      String limit = rate.calls() + "/" + Durations.format(rate.period());
      return "the rate of step " + step + " (" + limit + ") is used up until " + words.time(until);
    }

    @Override
    public Optional<Instant> clearsAt() {
      return Optional.of(until);
    }
  }

  record NoHost(List<String> hosts) implements NeedsTurn {
    @Override
    public String kind() {
      return "hosts";
    }

    @Override
    public String text(Wording words) {
      return "runs only on " + String.join(", ", hosts) + ", and no such machine is ticking";
    }
  }

  record WorkerGone() implements NeedsTurn {
    @Override
    public String kind() {
      return "worker-gone";
    }

    @Override
    public String text(Wording words) {
      return "its worker is gone; the next tick takes the job back";
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.RunTick());
    }
  }

  /**
   * No machine is ticking.
   *
   * @param lastTick null if none ever has
   */
  record NoTicks(@Nullable Instant lastTick) implements NeedsTurn {
    @Override
    public String kind() {
      return "ticks";
    }

    @Override
    public String text(Wording words) {
      return (lastTick == null ? "no tick has run yet" : Phrases.ticksStopped(lastTick, words))
          + "; have cron start them with: "
          + words.howTo(new Remedy.InstallCron());
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.InstallCron());
    }
  }

  record PlacesFull(int places, List<Long> holders) implements NeedsTurn {
    @Override
    public String kind() {
      return "places";
    }

    @Override
    public String text(Wording words) {
      return "all places are full (parallel: " + places + "), held by " + Phrases.jobs(holders);
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.RunWiderTick(holders.size() + 1));
    }
  }

  /**
   * Nothing else holds the job.
   *
   * @param runningAlone the jobs that were running at a death, and whose processes start no others
   */
  record NextTick(List<Long> runningAlone) implements NeedsTurn {
    @Override
    public String kind() {
      return "next-tick";
    }

    @Override
    public String text(Wording words) {
      if (runningAlone.isEmpty()) {
        return "waits for the next tick";
      }
      return "waits for the next tick in another process, since "
          + Phrases.jobs(runningAlone)
          + (runningAlone.size() == 1
              ? " runs alone after its worker died"
              : " each run alone after their worker died");
    }

    @Override
    public Optional<Remedy> remedy() {
      return Optional.of(new Remedy.RunTick());
    }
  }
}
