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
 * A worker's record types, and their records in bulk, from {@link Worker#records()}. Thread-safe;
 * it throws as {@link Worker} does.
 */
public final class RecordTypes {
  private final Engine engine;
  private final Home home;

  RecordTypes(Engine engine, Home home) {
    this.engine = engine;
    this.home = home;
  }

  /** Those that load, by name, with a field for each component of their class. */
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
   * Values to save or to filter by, from texts as a person typed them. Empty text is no value,
   * except in a string.
   */
  public Map<String, @Nullable Object> parse(
      String type, Map<String, String> texts, FileFormat format) {
    return engine.records().parse(type, texts, format);
  }

  /** Hands over the records that match, as they were at one moment, in flat memory. */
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
