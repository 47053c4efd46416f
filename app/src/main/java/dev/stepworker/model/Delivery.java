package dev.stepworker.model;

import org.jspecify.annotations.Nullable;

/**
 * What became of a test message.
 *
 * @param channel {@code mail}, {@code webhook}, {@code run} or {@code heartbeat}
 * @param error null if the channel took the message
 */
public record Delivery(String channel, @Nullable String error) {}
