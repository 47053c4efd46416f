package dev.stepworker.internal.store.job;

import dev.stepworker.internal.value.Times;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a job has asked at an approval step.
 *
 * @param visit the job's {@link Position#visit} at that step
 * @param deadline null if there is none
 * @param answer null while the question is open
 */
public record ApprovalRow(
    long jobId,
    long visit,
    String step,
    String prompt,
    Instant askedAt,
    @Nullable Instant deadline,
    @Nullable Answer answer) {

  /**
   * How the wait ended.
   *
   * @param by null if nobody decided in time
   * @param fields the values that came with an approval
   */
  public record Answer(
      boolean approved,
      @Nullable String by,
      Instant at,
      @Nullable String reason,
      Map<String, @Nullable Object> fields) {
    /** What {@code save-as} keeps. */
    public Map<String, @Nullable Object> toData() {
      Map<String, @Nullable Object> data = new LinkedHashMap<>();
      data.put("approved", approved);
      data.put("by", by);
      data.put("at", Times.utc(at));
      data.put("reason", reason);
      data.putAll(fields);
      return data;
    }
  }

  /** Whether a person can still decide. */
  public boolean isOpen(Instant now) {
    return answer == null && (deadline == null || now.isBefore(deadline));
  }
}
