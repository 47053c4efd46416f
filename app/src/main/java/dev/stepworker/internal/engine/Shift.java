package dev.stepworker.internal.engine;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.model.TickListener;

/** What the turns of one tick share. */
record Shift(
    Context context,
    Definitions definitions,
    Owner owner,
    Lease lease,
    Budget budget,
    Committer committer,
    TickListener listener) {}
