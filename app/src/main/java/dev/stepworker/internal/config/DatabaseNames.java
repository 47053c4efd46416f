package dev.stepworker.internal.config;

import java.util.regex.Pattern;

/** Tells the ways of naming a database apart. */
public final class DatabaseNames {
  /**
   * The pattern is loose on purpose, so that a faulty connection string with a password is refused
   * and not used as a file's name.
   */
  private static final String KEYWORDS =
      "(?is)\\s*(\\w[\\w ]*=.*[\\s;])?"
          + "(host|hostaddr|server|port|dbname|user|password|pwd|service|sslmode)\\s*=.*";

  private DatabaseNames() {}

  /** Whether it has PostgreSQL's form without a URL, such as {@code host=db dbname=jobs}. */
  public static boolean isKeywords(String text) {
    return text.indexOf('=') > 0 && Pattern.matches(KEYWORDS, text);
  }
}
