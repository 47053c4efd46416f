package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * The result of one part of a rule's condition.
 *
 * @param depth how many of {@code all}, {@code any} and {@code not} it is inside
 * @param value null if it was not reached, or threw
 * @param error what it threw; null for the parts around the one that threw
 */
public record ConditionValue(
    int depth, String text, @Nullable Boolean value, @Nullable String error) {}
