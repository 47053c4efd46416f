package dev.stepworker.internal.store.claim;

import java.time.Instant;

/**
 * What a claim writes into the jobs that it takes.
 *
 * @param step the step that they will run
 * @param owesCleanup whether they must not end without a clean-up. Whoever aborts one later may not
 *     be able to load its workflow
 */
public record ClaimTerms(
    String step, boolean owesCleanup, long owner, String machine, Instant now) {}
