package dev.stepworker.internal.home.load;

/** What takes the place of a name or a text that is wrong, so that the rest is still checked. */
public final class StandIn {
  public static final String NAME = "unnamed";

  private StandIn() {}
}
