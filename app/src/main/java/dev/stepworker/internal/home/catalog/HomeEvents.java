package dev.stepworker.internal.home.catalog;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.internal.home.check.RecordFields;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.PluginDefinition;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.read.FieldReader;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The events of a home: built in, in {@code events/}, and from plugins. Thread-safe. */
final class HomeEvents {
  private final LoadContext context;
  private final FieldReader fields;
  private final DefinitionCache<EventType> cache;
  private final Map<Class<?>, String> names = new ConcurrentHashMap<>();

  HomeEvents(
      LoadContext context,
      FolderSnapshot listing,
      Plugins plugins,
      FieldReader fields,
      HomeTypes types) {
    this.context = context;
    this.fields = fields;
    cache =
        new DefinitionCache<>(
            DefinitionKind.EVENT,
            context,
            plugins,
            new DefinitionCache.Folder<>("events", listing, this::read),
            types.records().events(),
            (event, report) -> complete(event, types, report));
  }

  DefinitionCache<EventType> cache() {
    return cache;
  }

  EventType of(Class<? extends Record> recordClass) {
    return cache.get(names.computeIfAbsent(recordClass, this::search));
  }

  /** A lazy event must be built to learn its class, so the built ones are searched first. */
  private String search(Class<?> recordClass) {
    for (boolean build : List.of(false, true)) {
      for (PluginDefinition<EventType> entry : cache.registered().values()) {
        EventType event = build || entry.isBuilt() ? entry.get().value() : null;
        if (event != null && recordClass.equals(event.recordClass().orElse(null))) {
          return entry.name();
        }
      }
    }
    throw new BadInputException(
        "no event is declared for "
            + recordClass.getName()
            + ": add EventType.of(name, "
            + recordClass.getSimpleName()
            + ".class) in a plugin");
  }

  private static LoadResult<EventType> complete(
      EventType event, HomeTypes types, ProblemCollector report) {
    try {
      EventType filled = new RecordFields(types::nameOf).fill(event);
      return types.checked(
          filled,
          DefinitionKind.EVENT.label(event.name()),
          filled.fields().stream().map(Field::type),
          report);
    } catch (BadInputException e) {
      report.add(DefinitionKind.EVENT.label(event.name()) + ": " + e.getMessage());
      return LoadResult.broken(report);
    }
  }

  private LoadResult<EventType> read(String name, Path file) {
    ProblemCollector report = context.report(file);
    EventType event =
        new YamlSchema<EventType>()
            .key("label", (type, value) -> type.label(value.text()))
            .key("group", (type, value) -> type.group(value.text()))
            .key("fields", this::fields)
            .apply(report.named(name, EventType::named), YamlFile.entries(file, report));
    return LoadResult.of(event, report);
  }

  private EventType fields(EventType start, YamlNode yaml) {
    EventType event = start;
    for (Map.Entry<String, YamlNode> entry : yaml.map().entrySet()) {
      event =
          YamlSchema.applyValue(
              event,
              entry.getValue(),
              (before, value) -> before.field(fields.read(entry.getKey(), value)));
    }
    return event;
  }
}
