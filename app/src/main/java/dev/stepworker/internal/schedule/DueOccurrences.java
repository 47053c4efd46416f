package dev.stepworker.internal.schedule;

import dev.stepworker.api.Schedule;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What a schedule's {@code missed} policy makes of the occurrences since it was last looked at.
 *
 * @param owed those that run even if they must wait for an unfinished job
 * @param fresh the later ones, on which the {@code overlap} policy decides
 * @param missed how many passed without a tick
 * @param lost the missed ones that are not made up for
 */
public record DueOccurrences(
    List<Instant> owed, List<Instant> fresh, long missed, Optional<OccurrenceSpan> lost) {
  /** The most occurrences that are made up for, or that wait. */
  public static final int MOST = 100;

  /** How late a tick may be without missing anything. */
  public static final Duration TOLERANCE = Duration.ofMinutes(5);

  public static DueOccurrences of(
      Timetable times, Schedule.Missed policy, Instant after, Instant now) {
    Instant late = now.minus(TOLERANCE);
    List<Instant> last = times.last(after, now, MOST);
    if (last.isEmpty() || !times.next(after).isBefore(late)) {
      return new DueOccurrences(List.of(), last, 0, Optional.empty());
    }
    // After an outage only the latest can be on time, so that 'once' means one job.
    List<Instant> latest = last.subList(last.size() - 1, last.size());
    List<Instant> onTime = latest.get(0).isBefore(late) ? List.of() : latest;
    List<Instant> owed =
        policy == Schedule.Missed.ALL ? last.subList(0, last.size() - onTime.size()) : List.of();
    List<Instant> fresh = policy == Schedule.Missed.ONCE ? latest : onTime;
    long all = times.count(after, now);
    int taken = owed.size() + fresh.size();
    Optional<OccurrenceSpan> lost =
        all == taken
            ? Optional.empty()
            : Optional.of(
                new OccurrenceSpan(
                    times.next(after), times.last(after, now, taken + 1).get(0), all - taken));
    return new DueOccurrences(owed, fresh, all - onTime.size(), lost);
  }
}
