package dev.stepworker.internal.value;

import dev.stepworker.api.BadInputException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;

/** Paths as users write them. */
public final class FilePaths {
  private FilePaths() {}

  /**
   * Absolute and normal. A relative path starts at {@code base}, and {@code ~} is the user's home.
   */
  public static Path absolute(String text, Path base) {
    if (text.isBlank()) {
      throw new BadInputException("the path is empty: name a file or folder");
    }
    boolean inUserHome = text.equals("~") || text.startsWith("~/");
    try {
      return base.toAbsolutePath()
          .resolve(inUserHome ? System.getProperty("user.home") + text.substring(1) : text)
          .normalize();
    } catch (InvalidPathException e) {
      throw new BadInputException(Texts.quote(text) + " is not a path: " + e.getReason(), e);
    }
  }
}
