package dev.stepworker.model;

import static java.util.Objects.requireNonNull;

import java.time.Instant;

/** A range of a schedule's past occurrences that are to be made up for. Immutable. */
public final class Backfill {
  private final String workflow;
  private final Instant from;
  private final Instant to;
  private final boolean all;

  private Backfill(String workflow, Instant from, Instant to, boolean all) {
    this.workflow = requireNonNull(workflow);
    this.from = requireNonNull(from);
    this.to = requireNonNull(to);
    this.all = all;
  }

  /**
   * The occurrences in that range, both ends included, without a run that is done or unfinished.
   */
  public static Backfill of(String workflow, Instant from, Instant to) {
    return new Backfill(workflow, from, to, false);
  }

  /** Returns a copy that takes every occurrence in the range, whether or not it has had a run. */
  public Backfill all() {
    return new Backfill(workflow, from, to, true);
  }

  public String workflow() {
    return workflow;
  }

  public Instant from() {
    return from;
  }

  public Instant to() {
    return to;
  }

  public boolean isAll() {
    return all;
  }
}
