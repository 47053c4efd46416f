package dev.stepworker.internal.home.load;

/** A placeholder for a name or a text that is wrong, so that the rest can still be checked. */
public final class StandIn {
  public static final String NAME = "unnamed";

  private StandIn() {}

  /** A step's name. It is numbered, since the builders refuse two steps of one name. */
  public static String numbered(int number) {
    return NAME + "." + number;
  }

  static boolean isNumbered(String name) {
    return name.startsWith(NAME + ".");
  }
}
