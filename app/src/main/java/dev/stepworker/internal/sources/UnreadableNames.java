package dev.stepworker.internal.sources;

/** The errors of files whose names Java cannot read, and so cannot hand to a loop's body. */
public final class UnreadableNames {
  private UnreadableNames() {}

  static String error(String shown) {
    return "UTF-8".equals(System.getProperty("sun.jnu.encoding"))
        ? notUtf8(shown)
        : wrongLocale(shown);
  }

  /** Whether a failed item holds only the escaped form of a name, as its error shows. */
  public static boolean isError(String item, String error) {
    return error.equals(notUtf8(item)) || error.equals(wrongLocale(item));
  }

  private static String notUtf8(String shown) {
    return "the name " + shown + " is not UTF-8: rename it";
  }

  private static String wrongLocale(String shown) {
    return "Java cannot read the name "
        + shown
        + ": start it in a UTF-8 locale, such as LC_ALL=C.UTF-8, or rename it";
  }
}
