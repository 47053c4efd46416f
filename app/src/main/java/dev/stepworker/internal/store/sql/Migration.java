package dev.stepworker.internal.store.sql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The statements that take a database from one format to the next. */
public record Migration(List<String> statements) {
  private static final String SCRIPTS = "/dev/stepworker/internal/store/";
  private static final Pattern CREATE =
      Pattern.compile("create (?:table|(?:unique )?index) (\\w+)");

  /** Reads {@code N.sql}, and then the dialect's own script, such as {@code N-sqlite.sql}. */
  public static Migration to(int version, Dialect dialect) {
    return of(resource(version + ".sql") + resource(version + "-" + dialect.id() + ".sql"));
  }

  /**
   * A statement ends with a semicolon at the end of a line, unless the next line is indented, as in
   * a function's body.
   */
  static Migration of(String script) {
    return new Migration(
        Stream.of(script.replaceAll("(?m)^ *--.*\n", "").split(";\n(?! )", -1))
            .map(String::strip)
            .filter(statement -> !statement.isEmpty())
            .toList());
  }

  /** The tables and indexes that it makes. */
  public List<String> createdNames() {
    return statements.stream()
        .map(CREATE::matcher)
        .filter(Matcher::lookingAt)
        .map(found -> found.group(1))
        .toList();
  }

  public boolean dropsTable() {
    return statements.stream().anyMatch(statement -> statement.startsWith("drop table"));
  }

  private static String resource(String name) {
    try (InputStream in = Migration.class.getResourceAsStream(SCRIPTS + name)) {
      return in == null ? "" : new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
