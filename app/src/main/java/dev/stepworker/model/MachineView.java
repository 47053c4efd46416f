package dev.stepworker.model;

import java.time.Instant;
import java.util.List;

/**
 * A home on a machine that has ticked on this database.
 *
 * @param places its {@code parallel} at that tick
 * @param running the jobs that it has claimed
 */
public record MachineView(
    String host, String home, Instant lastTick, int places, List<Long> running) {}
