package dev.stepworker.internal.engine.claim;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rate;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.ClaimTerms;
import dev.stepworker.internal.store.claim.Holder;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.store.job.ReadyGroup;
import dev.stepworker.internal.store.job.StartState;
import dev.stepworker.internal.value.Texts;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether the jobs of a {@link ReadyGroup} may have a turn. Both claiming and {@code worker
 * why} ask it, so they cannot disagree.
 */
public final class Admission {
  /** What a group's definition says. */
  public sealed interface Resolution {}

  /** Its jobs go on at the step of this name, which has that rate. */
  public record RunsHere(Workflow workflow, String step, Optional<Rate> rate)
      implements Resolution {
    /** What a claim writes into its jobs. */
    ClaimTerms terms(
        @Nullable String ownPlace, Eagerness eagerness, ClaimOwner owner, Instant now) {
      boolean owesCleanup = step.equals(Position.CLEAN_UP) || !workflow.onEnd().isEmpty();
      return new ClaimTerms(
          step,
          owesCleanup,
          workflow.giveUpAfter().orElse(null),
          workflow.slowAfter().orElse(null),
          workflow.ping().isPresent() && !step.equals(Position.CLEAN_UP),
          ownPlace,
          eagerness.appliesTo(workflow),
          owner.id(),
          owner.registry().id(),
          now);
    }
  }

  /** Its jobs cannot go on until someone fixes the definition. */
  public record BrokenDefinition(String reason) implements Resolution {}

  /**
   * What a group's limits say.
   *
   * @param concurrency unlimited if the workflow has none, or if the group's jobs are started
   * @param lenders the holders from which one of its jobs may be able to borrow
   * @param rateFreeAt null unless the step's rate is used up
   */
  public record Capacity(Occupancy concurrency, List<Long> lenders, @Nullable Instant rateFreeAt) {}

  /** Its jobs are for other machines. */
  public record OtherHost(List<String> hosts) implements Resolution {}

  private final DefinitionResolver definitionResolver;
  private final String host;

  public Admission(DefinitionResolver definitionResolver, String host) {
    this.host = host;
    this.definitionResolver = definitionResolver;
  }

  public Resolution resolve(ReadyGroup group) {
    Workflow workflow;
    try {
      workflow = definitionResolver.workflow(group.workflow());
    } catch (BadInputException e) {
      return new BrokenDefinition(Texts.cause(e));
    }
    if (group.step().equals(Position.CLEAN_UP)) {
      return onThisHost(new RunsHere(workflow, Position.CLEAN_UP, Optional.empty()));
    }
    Optional<Step> step =
        group.startState() == StartState.NEW
            ? Optional.of(workflow.steps().get(0))
            : workflow.step(group.step());
    if (step.isEmpty()) {
      return new BrokenDefinition(
          "workflow '"
              + workflow.name()
              + "' has no step '"
              + group.step()
              + "' any more: bring it back, give its successor 'renamed-from: "
              + group.step()
              + "', or restart the job"
              // A plain restart is refused while finally steps or undos have yet to run.
              + (hasCleanup(workflow) ? " with --step" : ""));
    }
    return onThisHost(new RunsHere(workflow, step.get().name(), step.get().rate()));
  }

  private static boolean hasCleanup(Workflow workflow) {
    return !workflow.onEnd().isEmpty()
        || workflow.steps().stream().anyMatch(step -> step.undo().isPresent());
  }

  private Resolution onThisHost(RunsHere found) {
    List<String> hosts = found.workflow().hosts();
    return allows(hosts, host) ? found : new OtherHost(hosts);
  }

  /** A name without a domain also stands for that host in any domain. */
  public static boolean allows(List<String> hosts, String host) {
    return hosts.isEmpty()
        || hosts.stream()
            .anyMatch(
                name ->
                    name.equalsIgnoreCase(host)
                        || (host + ".").regionMatches(true, 0, name + ".", 0, name.length() + 1));
  }

  /** Whether a turn for a job of this group would take a share of the workflow's concurrency. */
  static boolean needsRoom(ReadyGroup group, RunsHere runsHere) {
    return group.startState() != StartState.STARTED
        && runsHere.workflow().concurrency().isPresent();
  }

  /**
   * Those that have children, among the jobs that count against the concurrency of the group's
   * workflow.
   */
  List<Long> parentsHoldingConcurrency(Tx tx, ReadyGroup group) {
    try {
      if (definitionResolver.workflow(group.workflow()).concurrency().isEmpty()) {
        return List.of();
      }
    } catch (BadInputException e) {
      // Another machine may have the definition, and with it a limit.
    }
    return tx.limits().holders(group.workflow()).stream()
        .filter(Holder::hasChildren)
        .map(Holder::id)
        .toList();
  }

  /** Who uses up the workflow's concurrency, if it has such a limit. */
  public static Occupancy concurrency(Tx tx, Workflow workflow) {
    return workflow.concurrency().isPresent()
        ? new Occupancy(workflow.concurrency().orElseThrow(), tx.limits().holders(workflow.name()))
        : Occupancy.unlimited();
  }

  public static Capacity capacity(Tx tx, ReadyGroup group, RunsHere runsHere, Instant now) {
    Occupancy concurrency =
        needsRoom(group, runsHere) ? concurrency(tx, runsHere.workflow()) : Occupancy.unlimited();
    List<Long> lenders = concurrency.lenders();
    return new Capacity(
        concurrency,
        lenders.isEmpty() || tx.readyQueue().hasChildJob(group) ? lenders : List.of(),
        runsHere
            .rate()
            .flatMap(rate -> tx.limits().rateFreeAt(group.workflow(), runsHere.step(), rate, now))
            .orElse(null));
  }
}
