package dev.stepworker;

import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.RowAction;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.internal.home.Home;
import dev.stepworker.model.ImportOptions;
import dev.stepworker.model.ImportResult;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Lists a worker's record types, and reads and imports their records in bulk. Get it from {@link
 * Worker#records()}. It is thread-safe, and throws the same exceptions as {@link Worker}.
 */
public final class RecordTypes {
  private final Engine engine;
  private final Home home;

  RecordTypes(Engine engine, Home home) {
    this.engine = engine;
    this.home = home;
  }

  /**
   * Returns the types that load, sorted by name. A type that is declared from a class has a field
   * for each of its components.
   */
  public List<RecordType<?>> list() {
    return home.definitions().records().all().stream()
        .<RecordType<?>>map(RecordDefinition::type)
        .toList();
  }

  public RecordType<?> get(String type) {
    return home.definitions().records().get(type).type();
  }

  /** The buttons that plugins have added for this type's records, by name. */
  public List<RowAction> actions(String type) {
    return home.definitions().rowActions().stream()
        .filter(action -> action.type().equals(type))
        .toList();
  }

  /**
   * Converts texts that a person typed into values to save or to filter by. Empty text means no
   * value, except in a string field.
   */
  public Map<String, @Nullable Object> parse(
      String type, Map<String, String> texts, FileFormat format) {
    return engine.records().parse(type, texts, format);
  }

  /**
   * Passes on each record that matches, as they all were at one moment. Memory use does not grow
   * with their number.
   */
  public void forEach(
      String type, RecordFilter filter, Consumer<Map<String, @Nullable Object>> each) {
    engine.records().forEach(type, filter, each);
  }

  /**
   * Saves a record for each row of JSON Lines (if it starts with a brace) or CSV, all or none. A
   * row with an id changes that record, or creates it with that id.
   *
   * @param source names the input in messages
   */
  public ImportResult importRows(
      String type, InputStream rows, String source, ImportOptions options) {
    return engine.records().importRows(type, rows, source, options);
  }
}
