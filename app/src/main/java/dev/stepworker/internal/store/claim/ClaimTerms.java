package dev.stepworker.internal.store.claim;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What a claim writes into the jobs that it takes.
 *
 * @param step the step that they will run
 * @param owesCleanup whether they must not end without a clean-up. Whoever aborts one later may not
 *     be able to load its workflow
 * @param giveUpAfter their workflow's limit, which is stored for the same reason
 * @param pings whether an outside monitor is to hear of their start, unless it has already
 * @param ownPlace the name of the own place that the job gets; null for one of the machine's places
 * @param eager whether this owner may give them further turns
 */
public record ClaimTerms(
    String step,
    boolean owesCleanup,
    @Nullable Duration giveUpAfter,
    @Nullable Duration slowAfter,
    boolean pings,
    @Nullable String ownPlace,
    boolean eager,
    long owner,
    String machine,
    Instant now) {}
