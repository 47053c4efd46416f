package dev.stepworker.internal.engine;

import dev.stepworker.model.TickListener;

/** What the turns of one tick share. */
record Shift(
    Context context,
    Rulebook rulebook,
    Subscriptions subscriptions,
    Owner owner,
    Lease lease,
    Budget budget,
    Committer committer,
    TickListener listener) {}
