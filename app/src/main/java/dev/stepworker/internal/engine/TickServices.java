package dev.stepworker.internal.engine;

import dev.stepworker.model.TickListener;

/** What the turns of one tick share. */
record TickServices(
    EngineContext context,
    DefinitionResolver definitionResolver,
    JobFinisher finisher,
    ClaimOwner owner,
    Lease lease,
    Budget budget,
    Committer committer,
    TickListener listener) {}
