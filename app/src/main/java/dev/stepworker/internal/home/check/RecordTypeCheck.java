package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.datafile.DataFile;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Checks that both databases can hold a record type, whether YAML or Java made it. */
public final class RecordTypeCheck {
  private static final int MOST_FIELDS = 200;

  /** The id, and the columns that every table has in PostgreSQL. */
  private static final Set<String> TAKEN =
      Set.of("id", "xmin", "xmax", "cmin", "cmax", "ctid", "tableoid");

  private final LoadContext context;
  private final TypeLookup types;
  private final RecordDefinitions records;

  public RecordTypeCheck(LoadContext context, TypeLookup types, RecordDefinitions records) {
    this.context = context;
    this.types = types;
    this.records = records;
  }

  public LoadResult<RecordDefinition> ofPlugin(RecordDefinition given, ProblemCollector report) {
    String subject = DefinitionKind.RECORD.label(given.name());
    try {
      RecordType<?> type = withComponents(given.type());
      for (Field field : type.fields()) {
        Fields.named(field.name(), () -> field(type, field));
      }
      Stream.concat(type.unique().stream(), type.indexed().stream())
          .forEach(name -> find(type, name));
      whole(order(parent(type)), report);
      return types.checked(
          new RecordDefinition(type, given.origin()),
          subject,
          type.fields().stream().map(Field::type),
          report);
    } catch (BadInputException e) {
      report.add(subject + ": " + e.getMessage());
      return LoadResult.broken(report);
    }
  }

  public void whole(RecordType<?> type, ProblemCollector report) {
    if (type.fields().isEmpty() || type.fields().size() > MOST_FIELDS) {
      report.add(
          DefinitionKind.RECORD.label(type.name())
              + " has "
              + Texts.count(type.fields().size(), "field")
              + ": give it 1 to "
              + MOST_FIELDS
              + " under 'fields'");
    }
  }

  public Field field(RecordType<?> type, Field field) {
    String name = field.name();
    if (TAKEN.contains(DataFile.key(name))) {
      throw new BadInputException(
          name.equalsIgnoreCase("id")
              ? "every record has an id by itself: remove this field, or rename it"
              : "PostgreSQL keeps this name for itself: rename the field");
    }
    if (Json.exceeds(name, 63)) {
      throw new BadInputException(
          "the name is over the limit of 63 bytes for a column: shorten it");
    }
    for (Field other : type.fields()) {
      if (!other.name().equals(name) && DataFile.key(other.name()).equals(DataFile.key(name))) {
        throw new BadInputException(
            "a table or a CSV file could not tell it from '" + other.name() + "': rename one");
      }
    }
    if (isJson(field) && (type.unique().contains(name) || type.indexed().contains(name))) {
      throw new BadInputException(
          "a field of type " + field.type() + " cannot be unique or have an index");
    }
    field
        .defaultValue()
        .ifPresent(
            value ->
                Fields.fit(
                    field.options(Map::of),
                    Json.plain(value),
                    false,
                    context.home(),
                    context.settings().zone()));
    return field;
  }

  public RecordType<?> parent(RecordType<?> type) {
    type.parent()
        .map(name -> find(type, name))
        .ifPresent(
            field -> {
              if (!field.type().isReference() || !records.has(field.type().name())) {
                throw new BadInputException(
                    "the parent '"
                        + field.name()
                        + "' must refer to a record: give it a record type");
              }
              if (field.type().name().equals(type.name()) && field.isRequired()) {
                throw new BadInputException(
                    "the first record can have no '"
                        + field.name()
                        + "': give that field 'required: false'");
              }
            });
    return type;
  }

  public RecordType<?> order(RecordType<?> type) {
    if (type.order().filter(name -> isJson(find(type, name))).isPresent()) {
      throw new BadInputException(
          "records cannot be sorted by a list, a map or JSON: name another field");
    }
    return type;
  }

  private static boolean isJson(Field field) {
    return field.type().equals(FieldType.JSON) || field.type().element().isPresent();
  }

  private static Field find(RecordType<?> type, String name) {
    return type.fields().stream()
        .filter(field -> field.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no field "
                        + Texts.quote(name)
                        + Names.choices(name, type.fields().stream().map(Field::name).toList())));
  }

  /**
   * The type with a field for each component, in their order. One that the type declares itself
   * wins.
   */
  private <T> RecordType<?> withComponents(RecordType<T> given) {
    Class<T> recordClass = given.recordClass().orElse(null);
    if (recordClass == null) {
      return given;
    }
    Map<String, Field> fields = new LinkedHashMap<>();
    RecordFields derived = new RecordFields(types::nameOf);
    for (RecordComponent component : recordClass.getRecordComponents()) {
      Field field = derived.field(component);
      if (FieldTypes.holdsReference(field.type())
          || component.getGenericType().getTypeName().contains("LocalDateTime")) {
        throw new BadInputException(
            "'"
                + field.name()
                + "' cannot be stored as it is: hold a time as an Instant, and a reference as its"
                + " id, declared with field(...)");
      }
      fields.put(field.name(), field);
    }
    Field id = fields.remove("id");
    if (id == null
        || !id.type().equals(FieldType.INT)
        || Stream.of(recordClass.getRecordComponents())
            .noneMatch(
                each ->
                    each.getName().equals("id")
                        && (each.getType() == long.class || each.getType() == Long.class))) {
      throw new BadInputException(recordClass.getSimpleName() + " needs a component 'long id'");
    }
    for (Field field : given.fields()) {
      if (fields.put(field.name(), field) == null) {
        throw new BadInputException(
            recordClass.getSimpleName()
                + " has no component '"
                + field.name()
                + "': add one, or remove the field");
      }
    }
    return given.fields(List.copyOf(fields.values()));
  }
}
