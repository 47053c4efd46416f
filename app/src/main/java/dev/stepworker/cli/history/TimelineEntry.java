package dev.stepworker.cli.history;

import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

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

  /** The runs, with each gap where it happened. The newest comes first. */
  static List<TimelineEntry> of(WorkflowHistory history) {
    List<TimelineEntry> entries = new ArrayList<>();
    Deque<Gap> gaps = new ArrayDeque<>(history.gaps());
    for (Run run : history.runs()) {
      while (!gaps.isEmpty() && gaps.element().last().isAfter(run.time().orElse(Instant.MAX))) {
        entries.add(new OfGap(gaps.remove()));
      }
      entries.add(new OfRun(run));
    }
    gaps.forEach(gap -> entries.add(new OfGap(gap)));
    return entries;
  }
}
