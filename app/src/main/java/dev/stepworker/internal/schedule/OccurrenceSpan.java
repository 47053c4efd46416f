package dev.stepworker.internal.schedule;

import java.time.Instant;
import java.util.List;

/** Occurrences of one schedule that follow each other, with both ends included. */
public record OccurrenceSpan(Instant first, Instant last, long count) {
  /** The list must be in order, and not empty. */
  public static OccurrenceSpan of(List<Instant> times) {
    return new OccurrenceSpan(times.get(0), times.get(times.size() - 1), times.size());
  }
}
