package dev.stepworker.internal.home.load;

/** A placeholder for a name or a text that is wrong, so that the rest can still be checked. */
public final class StandIn {
  public static final String NAME = "unnamed";

  private StandIn() {}
}
