package dev.stepworker.model;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * When a step has run, and for how long, as of its job's last checkpoint.
 *
 * @param finishedAt null until it has ended, and if an abort or a restart has cut it short
 * @param worked the working time of all its attempts, without the waits between them
 * @param attempts how many have begun, so 1 for a step that succeeds at once
 */
public record StepTiming(
    Instant startedAt, @Nullable Instant finishedAt, Duration worked, int attempts) {}
