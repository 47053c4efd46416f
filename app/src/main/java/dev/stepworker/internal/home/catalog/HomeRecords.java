package dev.stepworker.internal.home.catalog;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.home.check.RecordTypeCheck;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.read.RecordReader;
import dev.stepworker.model.Problem;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The record types of a home's files and plugins, and the types and events that they bring.
 * Thread-safe.
 */
final class HomeRecords implements RecordDefinitions {
  private static final List<String> CHANGES = List.of("created", "updated", "deleted");

  private final DefinitionCache<RecordDefinition> cache;

  HomeRecords(LoadContext context, FolderSnapshot listing, Plugins plugins, HomeTypes types) {
    RecordTypeCheck check = new RecordTypeCheck(context, types, this);
    cache =
        new DefinitionCache<>(
            DefinitionKind.RECORD,
            context,
            plugins,
            new DefinitionCache.Folder<>(
                "records",
                listing,
                (name, file) -> new RecordReader(context, types, check).read(name, file)),
            check::ofPlugin);
  }

  @Override
  public RecordDefinition get(String name) {
    return cache.get(name);
  }

  @Override
  public boolean has(String name) {
    return hasFile(name) || cache.registered().containsKey(name);
  }

  @Override
  public Optional<String> nameOf(Class<?> recordClass) {
    return cache.registered().values().stream()
        .flatMap(entry -> Stream.ofNullable(entry.get().value()))
        .filter(definition -> definition.type().recordClass().equals(Optional.of(recordClass)))
        .map(RecordDefinition::name)
        .findFirst();
  }

  @Override
  public List<RecordDefinition> all() {
    return cache.values();
  }

  /** Whether a file defines this record type. Asking loads no plugin. */
  boolean hasFile(String name) {
    return cache.fileNames().contains(name);
  }

  List<Problem> problems() {
    return cache.problems(true);
  }

  DefinitionCache.Derived<TypeDefinition> types() {
    return new DefinitionCache.Derived<>(
        cache::names,
        this::has,
        name -> {
          LoadResult<RecordDefinition> record = cache.find(name).orElseThrow();
          return record.value() == null
              ? new LoadResult<>(null, record.problems(), List.of())
              : LoadResult.of(type(record.value()));
        });
  }

  /**
   * The record types' events. They exist even while a type's file is broken, so that the rules on
   * them still load.
   */
  DefinitionCache.Derived<EventType> events() {
    return new DefinitionCache.Derived<>(
        () ->
            cache.names().stream()
                .filter(HomeRecords::isUsable)
                .flatMap(name -> CHANGES.stream().map(change -> name + "." + change))
                .collect(Collectors.toSet()),
        name ->
            CHANGES.contains(name.substring(name.lastIndexOf('.') + 1))
                && name.contains(".")
                && has(typeOf(name))
                && isUsable(typeOf(name)),
        name -> LoadResult.of(event(name)));
  }

  private EventType event(String name) {
    String type = typeOf(name);
    String change = name.substring(type.length() + 1);
    String label =
        cache.find(type).map(LoadResult::value).map(record -> record.type().label()).orElse(type);
    EventType event =
        EventType.named(name)
            .label(label + " " + change)
            .group("Records")
            .field(
                Field.of("record", FieldType.reference(type))
                    .label(label)
                    .description("As it was then"));
    return change.equals("updated")
        ? event.field(
            Field.of("previous", FieldType.reference(type)).label(label + " before the change"))
        : event;
  }

  private static TypeDefinition type(RecordDefinition record) {
    Map<String, TypeDefinition.Member> properties = new LinkedHashMap<>();
    properties.put(
        "id", new TypeDefinition.Column(Field.of("id", FieldType.INT).label("Id"), null, null));
    for (Field field : record.type().fields()) {
      // Options and bounds are left out, since a value stored earlier may not fit them.
      Field loose =
          Field.of(field.name(), field.type())
              .label(field.label())
              .description(field.description())
              .optional();
      properties.put(
          field.name(),
          new TypeDefinition.Column(
              field.defaultValue().map(loose::defaultValue).orElse(loose), null, null));
    }
    return new TypeDefinition(
        record.name(),
        record.type().label(),
        record.origin(),
        new TypeDefinition.Stored(record.name()),
        Collections.unmodifiableMap(properties));
  }

  private static String typeOf(String event) {
    return event.substring(0, event.lastIndexOf('.'));
  }

  private static boolean isUsable(String name) {
    try {
      return RecordType.named(name).name().equals(name);
    } catch (BadInputException e) {
      return false;
    }
  }
}
