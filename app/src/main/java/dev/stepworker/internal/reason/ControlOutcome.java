package dev.stepworker.internal.reason;

import dev.stepworker.model.ControlResult;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** What a control did. It is a {@link ControlResult} whose refusals are still values. */
public record ControlOutcome(
    List<Long> changed, Map<Long, Refusal> refused, List<Long> stillStopping) {
  /** The refusals in that wording, in the order of their jobs' ids. */
  public Map<Long, String> refusedIn(Wording words) {
    Map<Long, String> texts = new TreeMap<>();
    refused.forEach((id, refusal) -> texts.put(id, refusal.text(words)));
    return texts;
  }
}
