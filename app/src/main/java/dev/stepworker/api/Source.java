package dev.stepworker.api;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a loop's items come from. Texts may hold expressions, and relative paths start at the
 * workflow's folder. Files, lines, rows of files, a command's output and lists are frozen when the
 * step starts; ranges, SQL rows, records and cursors are read as the loop goes. Later releases may
 * add kinds.
 */
public interface Source {
  /** The absolute paths of all regular files in a folder, at any depth, sorted. */
  static Source files(String dir) {
    return new FilesIn(dir, "**");
  }

  /** The files in a folder whose path below that folder matches a glob. */
  static Source files(String dir, String glob) {
    return new FilesIn(dir, glob);
  }

  /** The lines that are not blank. */
  static Source lines(String file) {
    return lines(file, FileFormat.detect());
  }

  static Source lines(String file, FileFormat format) {
    return new Lines(file, format);
  }

  /** One JSON value from each line that is not blank. */
  static Source jsonl(String file) {
    return jsonl(file, FileFormat.detect());
  }

  static Source jsonl(String file, FileFormat format) {
    return new Jsonl(file, format);
  }

  /** Rows by header, every cell a string. */
  static Source csv(String file) {
    return csv(file, FileFormat.detect());
  }

  static Source csv(String file, FileFormat format) {
    return new Csv(file, format);
  }

  /** The lines of a script's output that are not blank. It runs as the step's script would. */
  static Source command(String script) {
    return new Command(Require.script(script));
  }

  /** The elements of a list. */
  static Source list(List<? extends @Nullable Object> elements) {
    return new Elements(Collections.unmodifiableList(new ArrayList<>(elements)));
  }

  /** The elements of the list that an expression gives, such as <code>${{ data.ids }}</code>. */
  static Source list(String expression) {
    return new Elements(expression);
  }

  /** The whole numbers from one to the other, both included. None if {@code to} is smaller. */
  static Source range(long from, long to) {
    return range(from, to, 1);
  }

  /** As {@link #range(long, long)}, in steps of {@code by}. A negative one counts down. */
  static Source range(long from, long to, long by) {
    Require.that(by != 0, "by must not be 0: use 1 to count up, or -1 to count down");
    return range(Long.toString(from), Long.toString(to), Long.toString(by));
  }

  /** As {@link #range(long, long, long)}, with texts that may hold expressions. */
  static Source range(String from, String to, String by) {
    return new Range(from, to, by);
  }

  /** Rows of a database that the settings name, paged by columns that are unique together. */
  static Source sql(String database, String query, String... key) {
    return sql(database, query, List.of(key), Map.of());
  }

  /** As the other {@code sql}, with values for the query's {@code :name} parameters. */
  static Source sql(
      String database,
      String query,
      List<String> key,
      Map<String, ? extends @Nullable Object> params) {
    Require.that(
        !key.isEmpty(),
        "a SQL loop needs a key: name the column, or columns, that tell its rows apart");
    Require.that(
        !query.contains("${{"),
        "${{ }} is not allowed in a query, so that data never becomes code: write :name, and give"
            + " the value in params");
    return new Query(
        database,
        query,
        List.copyOf(key),
        Collections.unmodifiableMap(new LinkedHashMap<>(params)));
  }

  /** The stored records of a type, by id, as maps. */
  static Source records(String type) {
    return records(type, Map.of());
  }

  /** The stored records of a type that have these values. */
  static Source records(String type, Map<String, ? extends @Nullable Object> where) {
    return new Stored(type, Collections.unmodifiableMap(new LinkedHashMap<>(where)));
  }

  /** Made by {@link #records}. */
  record Stored(String type, Map<String, @Nullable Object> where) implements Source {}

  /** Made by {@link #files}. */
  record FilesIn(String dir, String glob) implements Source {}

  /** Made by {@link #lines}. */
  record Lines(String file, FileFormat format) implements Source {}

  /** Made by {@link #jsonl}. */
  record Jsonl(String file, FileFormat format) implements Source {}

  /** Made by {@link #csv}. */
  record Csv(String file, FileFormat format) implements Source {}

  /** Made by {@link #command}. */
  record Command(String script) implements Source {}

  /** Made by {@link #list}. */
  record Elements(Object listOrExpression) implements Source {}

  /** Made by {@link #range}. */
  record Range(String from, String to, String by) implements Source {}

  /** Made by {@link #sql}. */
  record Query(
      String database, String query, List<String> key, Map<String, @Nullable Object> params)
      implements Source {}
}
