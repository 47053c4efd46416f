package dev.stepworker.internal.home;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The events of a home: built in, in {@code events/}, and from plugins. Thread-safe. */
final class Events {
  static final Map<String, EventType> BUILT_IN =
      Map.of(
          "job.done", ending("job.done", "A job is done"),
          "job.failed", ending("job.failed", "A job has failed"),
          "job.aborted", ending("job.aborted", "A job was aborted"));

  private final Context context;
  private final FieldReader fields;
  private final Shelf<EventType> shelf;
  private final Map<Class<?>, String> names = new ConcurrentHashMap<>();

  Events(Context context, Listing listing, Plugins plugins, FieldReader fields, Types types) {
    this.context = context;
    this.fields = fields;
    shelf =
        new Shelf<>(
            Kind.EVENT,
            context,
            plugins,
            new Shelf.Folder<>("events", listing, this::read),
            types.records().events(),
            (event, report) -> complete(event, types, report));
  }

  Shelf<EventType> shelf() {
    return shelf;
  }

  EventType of(Class<? extends Record> recordClass) {
    return shelf.get(names.computeIfAbsent(recordClass, this::search));
  }

  /** A lazy event shows its class only once it is built, so those come last. */
  private String search(Class<?> recordClass) {
    for (boolean build : List.of(false, true)) {
      for (Registered<EventType> entry : shelf.registered().values()) {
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

  private static EventType ending(String name, String label) {
    return EventType.named(name)
        .label(label)
        .group("Jobs")
        .field(
            Field.of("job", FieldType.JSON)
                .description("Its id, workflow, title, step, tags, data and error"));
  }

  private static Loaded<EventType> complete(EventType event, Types types, Report report) {
    try {
      EventType filled = new RecordFields(types::nameOf).fill(event);
      return types.checked(
          filled,
          Kind.EVENT.label(event.name()),
          filled.fields().stream().map(Field::type),
          report);
    } catch (BadInputException e) {
      report.add(Kind.EVENT.label(event.name()) + ": " + e.getMessage());
      return Loaded.broken(report);
    }
  }

  private Loaded<EventType> read(String name, Path file) {
    Report report = context.report(file);
    EventType event =
        new Keys<EventType>()
            .key("label", (type, value) -> type.label(value.text()))
            .key("group", (type, value) -> type.group(value.text()))
            .key("fields", this::fields)
            .apply(report.named(name, EventType::named), YamlFile.entries(file, report));
    return Loaded.of(event, report);
  }

  private EventType fields(EventType start, Yaml yaml) {
    EventType event = start;
    for (Map.Entry<String, Yaml> entry : yaml.map().entrySet()) {
      event =
          Keys.step(
              event,
              entry.getValue(),
              (before, value) -> before.field(fields.read(entry.getKey(), value)));
    }
    return event;
  }
}
