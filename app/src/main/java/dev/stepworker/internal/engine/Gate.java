package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.Lane;
import dev.stepworker.internal.store.Standing;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Texts;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides whether the jobs of a lane may have a turn. The claim and the explanations both ask. */
final class Gate {
  /** What a lane's definition says. */
  sealed interface Way {}

  /** Its jobs go on at this step. */
  record Known(Workflow workflow, Step step) implements Way {}

  /** Its jobs cannot go on until someone fixes the definition. */
  record Stranded(String reason) implements Way {}

  /**
   * What a lane's limits say.
   *
   * @param room how many of its jobs the workflow's concurrency lets start
   * @param holders the jobs that count against the concurrency
   * @param rateFreeAt null unless the step's rate is used up
   */
  record Passage(int room, List<Long> holders, @Nullable Instant rateFreeAt) {
    boolean isOpen() {
      return room > 0 && rateFreeAt == null;
    }
  }

  /** Its jobs are for other machines. */
  record Elsewhere(List<String> hosts) implements Way {}

  private final Rulebook rulebook;
  private final String host;

  Gate(Rulebook rulebook, String host) {
    this.host = host;
    this.rulebook = rulebook;
  }

  Way way(Lane lane) {
    Workflow workflow;
    try {
      workflow = rulebook.workflow(lane.workflow());
    } catch (BadInputException e) {
      return new Stranded(Texts.cause(e));
    }
    Optional<Step> step =
        lane.standing() == Standing.NEW
            ? Optional.of(workflow.steps().get(0))
            : workflow.step(lane.step());
    if (step.isEmpty()) {
      return new Stranded(
          "workflow '"
              + workflow.name()
              + "' has no step '"
              + lane.step()
              + "' any more: bring it back, give its successor 'renamed-from: "
              + lane.step()
              + "', or restart the job");
    }
    return allows(workflow.hosts(), host)
        ? new Known(workflow, step.get())
        : new Elsewhere(workflow.hosts());
  }

  /** A name without a domain also stands for that host in any domain. */
  static boolean allows(List<String> hosts, String host) {
    return hosts.isEmpty()
        || hosts.stream()
            .anyMatch(
                name ->
                    name.equalsIgnoreCase(host)
                        || (host + ".").regionMatches(true, 0, name + ".", 0, name.length() + 1));
  }

  /** Whether a turn for a job of this lane would take a share of the workflow's concurrency. */
  static boolean needsRoom(Lane lane, Known way) {
    return lane.standing() != Standing.STARTED && way.workflow().concurrency().isPresent();
  }

  static Passage passage(Tx tx, Lane lane, Known way, Instant now) {
    List<Long> holders = needsRoom(lane, way) ? tx.limits().holders(lane.workflow()) : List.of();
    int room =
        needsRoom(lane, way)
            ? way.workflow().concurrency().orElseThrow() - holders.size()
            : Integer.MAX_VALUE;
    return new Passage(
        room,
        holders,
        way.step()
            .rate()
            .flatMap(rate -> tx.limits().rateFreeAt(lane.workflow(), way.step().name(), rate, now))
            .orElse(null));
  }
}
