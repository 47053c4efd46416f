package dev.stepworker.model;

import java.time.Instant;

/**
 * How many jobs were done, and how many failed, in a stretch of time. Pruned jobs no longer count.
 */
public record Period(Instant start, long done, long failed) {}
