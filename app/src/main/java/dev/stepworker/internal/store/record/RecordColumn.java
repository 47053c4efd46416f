package dev.stepworker.internal.store.record;

import dev.stepworker.internal.store.sql.Sql;
import dev.stepworker.internal.value.Json;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * One column of a record type's table.
 *
 * @param field what its values are known to fit, as plain values
 */
public record RecordColumn(
    String name,
    CellKind kind,
    boolean unique,
    boolean indexed,
    Map<String, @Nullable Object> field) {
  /** The key in {@code field} that marks the column of a removed field. */
  public static final String REMOVED = "removed";

  /** Nobody could tell why a record was found by a value that is not shown. */
  public boolean isSearched() {
    return (kind == CellKind.TEXT || kind == CellKind.JSON) && !field.containsKey(REMOVED);
  }

  String quoted() {
    return Sql.quote(name);
  }

  Map<String, Object> write() {
    return new TreeMap<>(
        Map.of(
            "name",
            name,
            "kind",
            kind.name(),
            "unique",
            unique,
            "indexed",
            indexed,
            "field",
            field));
  }

  static RecordColumn read(@Nullable Object plain) {
    Map<String, @Nullable Object> parts = Json.object(plain);
    return new RecordColumn(
        Json.text(parts.get("name")),
        CellKind.valueOf(Json.text(parts.get("kind"))),
        Boolean.TRUE.equals(parts.get("unique")),
        Boolean.TRUE.equals(parts.get("indexed")),
        Json.object(parts.get("field")));
  }
}
