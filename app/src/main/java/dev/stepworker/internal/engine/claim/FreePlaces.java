package dev.stepworker.internal.engine.claim;

import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.Position;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The places that one claim may fill. Beside the machine's shared places there are own places,
 * which count for the whole database: one for each workflow with {@code own-place}, and one for
 * each workflow's clean-up, so that a stopped service does not wait behind long jobs.
 */
public final class FreePlaces {
  private final Tx tx;
  private int shared;
  private int total;
  private @Nullable Set<String> ownInUse;

  /** Hands out at most {@code total} places, of which at most {@code shared} are shared ones. */
  FreePlaces(Tx tx, int shared, int total) {
    this.tx = tx;
    this.shared = shared;
    this.total = total;
  }

  /** The name of the own place that a group's jobs may have. */
  public static Optional<String> ownPlaceOf(Admission.RunsHere group) {
    String workflow = group.workflow().name();
    if (group.step().equals(Position.CLEAN_UP)) {
      return Optional.of(workflow + " " + Position.CLEAN_UP);
    }
    return group.workflow().hasOwnPlace() ? Optional.of(workflow) : Optional.empty();
  }

  /** How many jobs of this group could get a place. */
  int roomFor(Admission.RunsHere group) {
    // Messages keep to their own place, so that a channel that hangs takes none from other jobs.
    int usable = MessageWorkflows.is(group.workflow().name()) ? 0 : Math.max(0, shared);
    return Math.min(total, usable + (freeOwnPlace(group).isPresent() ? 1 : 0));
  }

  /** Takes a place, for which there must be room. Gives its name if it is an own place. */
  Optional<String> take(Admission.RunsHere group) {
    total--;
    // A clean-up takes a shared place if it can, which keeps it ahead of other jobs.
    Optional<String> own =
        group.workflow().hasOwnPlace() || shared <= 0 ? freeOwnPlace(group) : Optional.empty();
    own.ifPresentOrElse(name -> ownInUse().add(name), () -> shared--);
    return own;
  }

  private Optional<String> freeOwnPlace(Admission.RunsHere group) {
    return ownPlaceOf(group).filter(name -> !ownInUse().contains(name));
  }

  private Set<String> ownInUse() {
    if (ownInUse == null) {
      ownInUse = new HashSet<>(tx.claims().ownPlacesInUse());
    }
    return ownInUse;
  }
}
