package dev.stepworker.internal.actions;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.internal.records.MapRecords;
import dev.stepworker.internal.records.RecordAccess;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The four {@code record.*} actions, which differ in what they do with the record that they find.
 */
record RecordAction(String name, String label, String description, List<Field> own, Work work)
    implements Action {
  private static final FieldType VALUES = FieldType.mapOf(FieldType.JSON);

  static final List<Action> ALL =
      List.of(
          new RecordAction(
              "record.find",
              "Find a record",
              "Gives the first record that matches, or null.",
              List.of(),
              (records, match, with, seen) ->
                  records.find(RecordFilter.all().values(needed(match)).limit(1)).stream()
                      .findFirst()
                      .orElse(null)),
          new RecordAction(
              "record.save",
              "Save a record",
              "Changes the record that matches, or creates one, with this step's checkpoint.",
              List.of(Field.of("values", VALUES).label("Values").defaultValue(Map.of())),
              (records, match, with, seen) ->
                  records.upsert(match, values(records, with.get("values")), seen)),
          new RecordAction(
              "record.delete",
              "Delete a record",
              "Deletes the record that matches, if there is one, with this step's checkpoint.",
              List.of(),
              (records, match, with, seen) -> records.delete(needed(match), seen)),
          new RecordAction(
              "record.increment",
              "Add to a number in a record",
              "Adds to a field exactly once, and creates the record if there is none.",
              List.of(
                  Field.of("field", FieldType.STRING).label("Field"),
                  Field.of("by", FieldType.NUMBER).label("By").defaultValue(1)),
              (records, match, with, seen) ->
                  records.increment(
                      needed(match), with.getString("field"), with.getNumber("by"), seen)));

  /** Gives the result. */
  @FunctionalInterface
  interface Work {
    @Nullable Object run(
        MapRecords records,
        Map<String, @Nullable Object> match,
        Data with,
        RecordAccess.CallerSees seen);
  }

  @Override
  public String group() {
    return "Records";
  }

  @Override
  public List<Field> parameters() {
    return Stream.concat(
            Stream.of(
                Field.of("type", FieldType.STRING).label("Record type"),
                Field.of("id", FieldType.INT)
                    .label("Id")
                    .description("Finds the record by its id")
                    .optional(),
                Field.of("match", VALUES)
                    .label("Match")
                    .description("Finds the record by these values")
                    .optional()),
            own.stream())
        .toList();
  }

  @Override
  public Optional<FieldType> result() {
    return Optional.of(name.equals("record.delete") ? FieldType.BOOL : FieldType.JSON);
  }

  @Override
  public Outcome run(Job job, Use use) {
    StepContext call = (StepContext) job;
    Data with = use.parameters();
    MapRecords records = call.records(with.getString("type"));
    Map<String, @Nullable Object> match = new LinkedHashMap<>(values(records, with.get("match")));
    if (with.has("id")) {
      match.put("id", with.get("id"));
    }
    use.result(
        work.run(
            records,
            match,
            with,
            call.keepsResult()
                ? RecordAccess.CallerSees.EVERYTHING
                : RecordAccess.CallerSees.NOTHING));
    return Outcome.done();
  }

  private static Map<String, @Nullable Object> values(MapRecords records, @Nullable Object given) {
    return given == null ? Map.of() : Fields.spelled(records.table().fields(), Json.object(given));
  }

  private static Map<String, @Nullable Object> needed(Map<String, @Nullable Object> match) {
    if (match.isEmpty()) {
      throw new BadInputException("no record is named: give 'id' or 'match'");
    }
    return match;
  }
}
