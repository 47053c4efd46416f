package dev.stepworker.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One reason why a job is not moving on.
 *
 * @param jobId the job that was asked about, or one that it depends on
 * @param kind one of {@code paused}, {@code aborted}, {@code failed}, {@code unreadable}, {@code
 *     definition}, {@code dependency}, {@code backfill}, {@code stopping}, {@code time}, {@code
 *     retry}, {@code event}, {@code concurrency}, {@code lock}, {@code rate}, {@code hosts}, {@code
 *     worker-gone}, {@code pausing}, {@code cleanup}, {@code ticks}, {@code places} and {@code
 *     next-tick}; later releases may add more
 * @param clearsAt null if that is not a matter of time
 * @param command what clears it now; null if no command does
 */
public record Cause(
    long jobId, String kind, String text, @Nullable Instant clearsAt, @Nullable String command) {}
