package dev.stepworker.cli.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.supervise.CronDetection;
import dev.stepworker.internal.value.Texts;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The crontab line of one home, and its place among the user's other lines. */
final class CronLine {
  private final Path home;
  private final String mark;

  CronLine(Path home) {
    this.home = home.normalize();
    try {
      // A digest, so that the mark needs no quoting.
      byte[] digest =
          MessageDigest.getInstance("SHA-256").digest(this.home.toString().getBytes(UTF_8));
      mark = " # stepworker-" + HexFormat.of().formatHex(digest, 0, 6);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * Returns the line. It names Java through {@code JAVA_HOME}, so that the launcher can look for
   * another one if an upgrade removes it.
   */
  String text(String javaHome, String launcher, @Nullable String database, boolean stay) {
    return "* * * * * JAVA_HOME="
        + quote(javaHome)
        + (stay ? " " + CronDetection.VARIABLE + "=1 " : " ")
        + quote(launcher)
        + " --home "
        + quote(home.toString())
        + (database == null ? "" : " --db " + quote(database))
        + (stay ? " run-next --stay" : " run-next")
        + mark;
  }

  /** The text of a {@link Crontab} with this home's line replaced, added, or for null removed. */
  String edit(String crontab, @Nullable String line) {
    String wanted =
        line == null ? "" : new String((line + "\n").getBytes(UTF_8), StandardCharsets.ISO_8859_1);
    StringBuilder edited = new StringBuilder();
    for (String old : crontab.split("(?<=\n)", -1)) {
      if (old.stripTrailing().endsWith(mark)) {
        edited.append(wanted);
        wanted = "";
      } else {
        edited.append(old);
      }
    }
    if (!wanted.isEmpty() && !edited.isEmpty() && edited.charAt(edited.length() - 1) != '\n') {
      edited.append('\n');
    }
    return edited.append(wanted).toString();
  }

  /**
   * Quotes a word for cron, which reads the command before the shell does. Most crons end the
   * command at a bare {@code %} and drop the backslash of {@code \%}. BusyBox keeps that backslash,
   * so the pair stands outside the quotes, where the shell drops it. BusyBox also ends the command
   * at any {@code #}. Crons disagree about two backslashes in a row, so an empty pair of quotes
   * follows each backslash.
   */
  private static String quote(String word) {
    if (word.contains("\n") || word.contains("\r")) {
      throw new BadInputException(
          "a crontab cannot hold the line break in " + Texts.quote(word) + ": rename it");
    }
    return word.matches("[\\w./:@+-]+")
        ? word
        : Stream.of(word.split("'", -1))
            .map(part -> part.replace("\\", "\\''").replace("%", "'\\%'"))
            .map(part -> part.replace("#", "'\"$(printf '\\043')\"'"))
            .collect(Collectors.joining("'\\''", "'", "'"));
  }
}
