package dev.stepworker.cli.history;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.JobState;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class TimelineEntryTest {
  private static Run run(JobState state, long start, long end) {
    return new Run(
        start,
        state,
        null,
        null,
        Instant.ofEpochSecond(start),
        Instant.ofEpochSecond(end),
        null,
        0,
        true);
  }

  private static Gap gap(String cause, long at) {
    return new Gap(cause, Instant.ofEpochSecond(at), Instant.ofEpochSecond(at), 1);
  }

  @Test
  void aResumedRunLeavesTheGapsSinceItsStartWhereTheyHappened() {
    List<Run> runs =
        List.of(
            run(JobState.FAILED, 1, 90), run(JobState.DONE, 40, 60), run(JobState.ABORTED, 10, 20));
    List<Gap> gaps = List.of(gap("paused", 95), gap("missed", 30), gap("skipped", 15));
    assertThat(TimelineEntry.of(new WorkflowHistory("w", runs, gaps, 0)))
        .extracting(entry -> entry.mark().word)
        .containsExactly("paused", "failed", "done", "missed", "skipped", "aborted");
  }
}
