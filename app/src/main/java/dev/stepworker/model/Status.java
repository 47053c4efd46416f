package dev.stepworker.model;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An overview of the jobs that a filter matches.
 *
 * @param counts has all six states
 * @param jobs the newest first
 * @param lastTick null if there has been none
 * @param shared whether the database is one that several machines may use
 * @param machines those that have ticked within a day of the last tick, the latest first
 * @param warnings a line for each schedule that is held up
 */
public record Status(
    Map<JobState, Long> counts,
    List<JobView> jobs,
    @Nullable Instant lastTick,
    boolean shared,
    List<MachineView> machines,
    List<String> warnings) {}
