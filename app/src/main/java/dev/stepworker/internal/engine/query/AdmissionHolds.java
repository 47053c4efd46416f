package dev.stepworker.internal.engine.query;

import dev.stepworker.internal.engine.claim.Admission;
import dev.stepworker.internal.engine.claim.FreePlaces;
import dev.stepworker.internal.engine.claim.Occupancy;
import dev.stepworker.internal.engine.control.ControlPlanner;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.reason.Remedy;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the holds that come from a workflow's definition: its hosts, concurrency and rates. It asks
 * the {@link Admission} that a claim asks, so the two cannot disagree.
 */
final class AdmissionHolds {
  private final EngineContext context;
  private final Tx tx;
  private final DefinitionResolver definitionResolver;
  private final MachineLoad load;
  private final WaitExplainer.Detail detail;
  private final Admission admission;

  AdmissionHolds(
      EngineContext context,
      Tx tx,
      DefinitionResolver definitionResolver,
      MachineLoad load,
      WaitExplainer.Detail detail) {
    this.context = context;
    this.tx = tx;
    this.definitionResolver = definitionResolver;
    this.load = load;
    this.detail = detail;
    admission = new Admission(definitionResolver, context.settings().host());
  }

  List<Hold> of(JobRow job) {
    return of(job.group(), job);
  }

  List<Hold> of(ReadyGroup group) {
    return of(group, null);
  }

  /** Why a job of this group has no turn if none of the other holds applies. */
  Hold whenReady(ReadyGroup group) {
    return load.holdOnReadyJob(
        admission.resolve(group) instanceof Admission.RunsHere known
            ? FreePlaces.ownPlaceOf(known)
            : Optional.empty());
  }

  private List<Hold> of(ReadyGroup group, @Nullable JobRow job) {
    Admission.Resolution resolution = admission.resolve(group);
    if (resolution instanceof Admission.OtherHost otherHost) {
      List<String> hosts = otherHost.hosts();
      if (!load.ticksOnAny(hosts)) {
        return List.of(new NeedsTurn.NoHost(hosts));
      }
      // The limits are the same on every machine, so ask as one of those hosts would.
      resolution = new Admission(definitionResolver, hosts.get(0)).resolve(group);
    }
    if (!(resolution instanceof Admission.RunsHere known)) {
      String host = context.store().isShared() ? context.settings().host() : null;
      return List.of(
          new NeedsPerson.BrokenDefinition(
              host, ((Admission.BrokenDefinition) resolution).reason()));
    }
    Admission.Capacity capacity = Admission.capacity(tx, group, known, context.now());
    List<Hold> holds = new ArrayList<>();
    Occupancy limit = capacity.concurrency();
    List<Long> ancestors = job == null ? List.of() : job.ancestors();
    if (!limit.admits(ancestors) && (job == null || !limit.isHeldBy(job.id()))) {
      holds.add(concurrency(group.workflow(), limit, limit.inTheWayOf(ancestors)));
    }
    Instant freeAt = capacity.rateFreeAt();
    if (freeAt != null) {
      holds.add(new NeedsTurn.RateUsedUp(known.step(), known.rate().orElseThrow(), freeAt));
    }
    return holds;
  }

  private Hold concurrency(String workflow, Occupancy limit, List<Long> holders) {
    JobRow holder = tx.jobs().require(holders.get(0));
    Optional<Remedy> remedy = Optional.empty();
    Optional<NeedsTurn.ConcurrencyLimit.Outlook> outlook = Optional.empty();
    if (holder.state() == JobState.PAUSED) {
      remedy = Optional.of(new Remedy.Resume(holder.id()));
    } else if (detail == WaitExplainer.Detail.FULL) {
      outlook =
          Optional.of(
              new NeedsTurn.ConcurrencyLimit.Outlook(
                  Math.min(holders.size(), 1 - limit.room()), abort(holder)));
    }
    return new NeedsTurn.ConcurrencyLimit(workflow, limit.limit(), holders, remedy, outlook);
  }

  private Optional<Remedy.Abort> abort(JobRow job) {
    return new ControlPlanner(context, tx, job).refusalOf(new Control.Abort("")).isEmpty()
        ? Optional.of(new Remedy.Abort(job.id()))
        : Optional.empty();
  }
}
