package dev.stepworker.internal.engine.turn;

import dev.stepworker.internal.engine.checkpoint.Committer;
import dev.stepworker.internal.engine.claim.Budget;
import dev.stepworker.internal.engine.claim.Eagerness;
import dev.stepworker.internal.engine.claim.Lease;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.model.TickListener;

/** What the turns of one tick share. */
public record TickServices(
    EngineContext context,
    DefinitionResolver definitionResolver,
    JobFinisher finisher,
    ClaimOwner owner,
    Lease lease,
    Budget budget,
    Committer committer,
    Eagerness eagerness,
    TickListener listener) {}
