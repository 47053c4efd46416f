package dev.stepworker.model;

import java.util.List;

/**
 * What a tick did.
 *
 * @param turns how many turns it gave
 * @param stuck jobs whose Java call ignored its interrupt; each keeps its claim until that call
 *     returns or the process ends
 */
public record TickResult(long turns, List<Long> stuck) {}
