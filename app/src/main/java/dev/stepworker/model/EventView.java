package dev.stepworker.model;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A stored event.
 *
 * @param matchedAt null until a tick has matched it against the rules
 * @param causeJob the job that emitted it
 */
public record EventView(
    long id,
    String name,
    Map<String, @Nullable Object> fields,
    Instant createdAt,
    @Nullable Instant matchedAt,
    @Nullable Long causeJob,
    List<RuleVerdict> verdicts) {}
