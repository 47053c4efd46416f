package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * The result of matching an event against one rule.
 *
 * @param verdict {@code matched}, {@code not-matched}, {@code threw}, {@code broken}, or {@code
 *     refused} when the chain of rules was too long
 * @param jobId the job that it made, from {@code then} or {@code else}
 */
public record RuleVerdict(
    String rule, String verdict, @Nullable Long jobId, @Nullable String error) {}
