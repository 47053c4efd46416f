package dev.stepworker.model;

import java.util.List;

/**
 * What a tick did.
 *
 * @param jobs how many jobs got a turn
 * @param stuck jobs whose Java call ignored its interrupt; each keeps its claim until that call
 *     returns or the process ends
 */
public record TickResult(long jobs, List<Long> stuck) {}
