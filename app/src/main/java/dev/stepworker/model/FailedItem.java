package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * An item that a loop recorded as failed.
 *
 * @param number its place in the loop, counted from 1
 */
public record FailedItem(String step, long number, @Nullable Object item, String error) {}
