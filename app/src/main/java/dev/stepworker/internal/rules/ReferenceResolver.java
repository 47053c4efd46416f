package dev.stepworker.internal.rules;

import dev.stepworker.api.Field;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.RecordComponents;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** Lets references be read as objects. For one thread at a time; it connects when first needed. */
public final class ReferenceResolver implements AutoCloseable {
  /** Finds a stored record. */
  @FunctionalInterface
  public interface RecordLoader {
    Optional<Map<String, @Nullable Object>> load(String type, long id);
  }

  private final Definitions definitions;
  private final Settings settings;
  private final Path home;
  private final ObjectLoader loader;

  public ReferenceResolver(
      Definitions definitions,
      Settings settings,
      Path home,
      Map<String, String> scriptEnvironment,
      Callable<Path> scratchFolder,
      RecordLoader records) {
    this.definitions = definitions;
    this.settings = settings;
    this.home = home;
    loader =
        new ObjectLoader(definitions, settings, home, scriptEnvironment, scratchFolder, records);
  }

  /**
   * Returns stored values as expressions see them, with references as objects. Within one result,
   * each object is loaded at most once.
   */
  public Map<String, @Nullable Object> withObjects(
      List<Field> fields, Map<String, @Nullable Object> stored) {
    Map<String, @Nullable Object> seen = stored;
    ObjectCache cache = null;
    for (Field field : fields) {
      if (FieldTypes.holdsReference(field.type()) && stored.get(field.name()) != null) {
        if (cache == null) {
          cache = new ObjectCache(this);
          seen = new LinkedHashMap<>(stored);
        }
        seen.put(field.name(), cache.objects(field.type(), stored.get(field.name())));
      }
    }
    return seen;
  }

  /**
   * The object for a stored value, if Java code that asks for that class means one.
   *
   * @param fields those that declare the values, if any do
   */
  public Optional<Object> object(List<Field> fields, String name, Object value, Class<?> wanted) {
    if (value instanceof Map<?, ?>
        && wanted.isRecord()
        && definitions.records().nameOf(wanted).isPresent()) {
      return Optional.of(RecordComponents.build(wanted, Json.object(value)));
    }
    if (!References.isBare(value)
        || wanted.isPrimitive()
        || Number.class.isAssignableFrom(wanted)
        || wanted == String.class) {
      return Optional.empty();
    }
    return fields.stream()
        .filter(field -> field.name().equals(name) && field.type().isReference())
        .map(field -> field.type().name())
        .findFirst()
        .or(
            () ->
                wanted.getName().startsWith("java.")
                    ? Optional.empty()
                    : definitions.types().nameOf(wanted))
        .map(type -> new ObjectCache(this).object(type, value).loaded())
        .map(
            object ->
                object instanceof Map<?, ?>
                    ? object(fields, name, object, wanted).orElse(object)
                    : object);
  }

  Definitions definitions() {
    return definitions;
  }

  ZoneId zone() {
    return settings.zone();
  }

  Path home() {
    return home;
  }

  ObjectLoader loader() {
    return loader;
  }

  @Override
  public void close() {
    loader.close();
  }
}
