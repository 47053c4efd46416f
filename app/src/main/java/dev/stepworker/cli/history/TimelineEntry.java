package dev.stepworker.cli.history;

import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;

/** A run, or a gap between runs. */
sealed interface TimelineEntry {
  Mark mark();

  record OfRun(Run run) implements TimelineEntry {
    @Override
    public Mark mark() {
      return Mark.of(run);
    }
  }

  record OfGap(Gap gap) implements TimelineEntry {
    @Override
    public Mark mark() {
      return Mark.of(gap);
    }
  }

  /** When the run started. If that is unknown, when it finished, if it has. */
  static Optional<Instant> startOf(Run run) {
    return Optional.ofNullable(run.startedAt() != null ? run.startedAt() : run.finishedAt());
  }

  /** The runs, with each gap where it happened. The newest comes first. */
  static List<TimelineEntry> of(WorkflowHistory history) {
    Deque<TimelineEntry> entries = new ArrayDeque<>();
    Deque<Gap> gaps = new ArrayDeque<>(history.gaps());
    // From the oldest on, since a resumed run has an early start and a late place.
    for (int i = history.runs().size() - 1; i >= 0; i--) {
      Run run = history.runs().get(i);
      Instant start = startOf(run).orElse(Instant.MAX);
      while (!gaps.isEmpty() && !gaps.getLast().last().isAfter(start)) {
        entries.addFirst(new OfGap(gaps.removeLast()));
      }
      entries.addFirst(new OfRun(run));
    }
    gaps.descendingIterator().forEachRemaining(gap -> entries.addFirst(new OfGap(gap)));
    return List.copyOf(entries);
  }
}
