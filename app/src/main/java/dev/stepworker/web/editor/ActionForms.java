package dev.stepworker.web.editor;

import dev.stepworker.Worker;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.CatalogView;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.job.WorkflowPages;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the editor knows of the built-in actions beyond their fields: what they name, and what they
 * give.
 */
final class ActionForms {
  private static final Set<String> NEVER_FOLDED =
      Set.of("text", "data", "values", "match", "json", "method", "by");

  private final Worker worker;
  private final CatalogView catalog;

  ActionForms(Worker worker, CatalogView catalog) {
    this.worker = worker;
    this.catalog = catalog;
  }

  static boolean isFolded(CatalogView.Entry action, Field field) {
    return action.fields().size() > 4
        && !field.isRequired()
        && !NEVER_FOLDED.contains(field.name());
  }

  /**
   * The parameter as a choice, if it names a definition. {@code with} has the parameters before it.
   */
  Field parameter(String action, Field field, Map<String, Object> with) {
    Map<String, String> options = new LinkedHashMap<>();
    switch (place(action, field.name())) {
      case "enqueue workflow" ->
          worker.workflows().forEach(each -> options.put(each.name(), WorkflowPages.title(each)));
      case "emit event" -> catalog.events().forEach(each -> options.put(each.name(), each.label()));
      case "record type" ->
          worker
              .records()
              .list()
              .forEach(each -> options.put(each.name(), PageFormatter.sentence(each.label())));
      case "record field" ->
          recordFields(with).stream()
              .filter(each -> Set.of(FieldType.INT, FieldType.NUMBER).contains(each.type()))
              .forEach(each -> options.put(each.name(), PageFormatter.label(each)));
      case "sql database" -> worker.databases().forEach(name -> options.put(name, name));
      case "sql sql" -> {
        return field.literalOnly();
      }
      default -> {
        return field;
      }
    }
    return field.options(() -> options).literalOnly();
  }

  /** The fields of a map parameter, if the parameters before it tell them. */
  List<Field> members(String action, Field field, Map<String, Object> with) {
    return switch (place(action, field.name())) {
      case "enqueue data" ->
          worker.workflows().stream()
              .filter(each -> each.name().equals(text(with, "workflow")))
              .flatMap(each -> each.inputs().stream())
              .toList();
      case "emit data" ->
          DataPaths.find(catalog.events(), text(with, "event"))
              .map(CatalogView.Entry::fields)
              .orElse(List.of());
      case "record match", "record values" ->
          recordFields(with).stream().map(each -> optional(each, each.type())).toList();
      default -> List.of();
    };
  }

  /** What is inside a result that is declared as JSON. */
  List<Field> result(String action, Map<String, Object> with) {
    if (action.equals("http")) {
      return List.of(
          Field.of("status", FieldType.INT),
          Field.of("headers", FieldType.mapOf(FieldType.STRING)),
          Field.of("body", FieldType.STRING),
          Field.of("json", FieldType.JSON).label("JSON"));
    }
    // In a saved record, a reference is only an id.
    return action.matches("record\\.(find|save|increment)")
        ? Stream.concat(
                Stream.of(Field.of("id", FieldType.INT)),
                recordFields(with).stream()
                    .map(
                        each ->
                            optional(
                                each, each.type().isReference() ? FieldType.INT : each.type())))
            .toList()
        : List.of();
  }

  private static Field optional(Field field, FieldType type) {
    return Field.of(field.name(), type)
        .label(field.label())
        .description(field.description())
        .options(field::options)
        .optional();
  }

  private static String place(String action, String parameter) {
    return action.replaceFirst("^record\\.(find|save|delete|increment)$", "record")
        + " "
        + parameter;
  }

  private List<Field> recordFields(Map<String, Object> with) {
    return worker.records().list().stream()
        .filter(each -> each.name().equals(text(with, "type")))
        .flatMap(each -> each.fields().stream())
        .toList();
  }

  private static String text(Map<String, Object> with, String name) {
    return Json.text(DraftYaml.plain(with.get(name)));
  }
}
