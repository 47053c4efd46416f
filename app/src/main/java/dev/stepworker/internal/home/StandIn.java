package dev.stepworker.internal.home;

/** What takes the place of a name or a text that is wrong, so that the rest is still checked. */
final class StandIn {
  static final String NAME = "unnamed";

  private StandIn() {}
}
