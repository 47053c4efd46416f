package dev.stepworker.model;

import dev.stepworker.api.Field;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An approval that a job waits for.
 *
 * @param prompt as it was worked out when the wait began
 * @param fields what an approval may fill in; empty if the workflow is missing or broken
 * @param deadline when the step fails if nobody has decided; null for never
 */
public record ApprovalView(
    String step, String prompt, List<Field> fields, Instant askedAt, @Nullable Instant deadline) {}
