package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * One part of a job's clean-up that has begun: an undo or a {@code finally} step.
 *
 * @param undoes the step that it undoes; null for a {@code finally} step
 * @param outcome {@code done}, {@code failed} or {@code skipped}; null if it has not ended
 * @param error why it failed
 * @param timing null if it has not begun or was skipped, and if release 0.1.0 began the job
 */
public record CleanupView(
    String name,
    @Nullable String undoes,
    @Nullable String outcome,
    @Nullable String error,
    @Nullable StepTiming timing) {}
