package dev.stepworker.web.editor;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.model.CatalogView;
import dev.stepworker.web.http.PageFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The data that one place of a rule can see, as a tree that is unfolded only as far as someone
 * looks.
 */
public final class DataPaths {
  /** One value, and the expression that reads it. */
  public record Node(String path, Field field, boolean opens) {
    public String label() {
      return PageFormatter.label(field);
    }
  }

  private static final String KEY = "\\.([A-Za-z_]\\w*)|\\['([\\w.-]+)'\\]";

  /** The only expressions that the editor writes. */
  static final String PATH = "now|(?:event|data)(?:" + KEY + "){1,40}";

  private static final Pattern STEP = Pattern.compile(KEY);
  private static final Node NOW =
      new Node("now", Field.of("now", FieldType.TIME).label("The current time"), false);
  private static final List<Field> JOB =
      List.of(
          Field.of("id", FieldType.INT),
          Field.of("workflow", FieldType.STRING),
          Field.of("title", FieldType.STRING),
          Field.of("step", FieldType.STRING),
          Field.of("tags", FieldType.listOf(FieldType.STRING)),
          Field.of("data", FieldType.JSON),
          Field.of("error", FieldType.STRING));

  private final CatalogView catalog;

  /** The members that no declared type describes, by the path of the value that has them. */
  private final Map<String, List<Field>> known = new HashMap<>();

  DataPaths(CatalogView catalog, List<String> events) {
    this.catalog = catalog;
    Map<String, Field> fields = new LinkedHashMap<>();
    for (String event : events) {
      find(catalog.events(), event)
          .ifPresent(
              entry -> entry.fields().forEach(field -> fields.putIfAbsent(field.name(), field)));
      EventType own = WorkerEvents.BY_NAME.get(event);
      boolean isOwn =
          find(catalog.events(), event)
              .filter(entry -> own != null && entry.fields().equals(own.fields()))
              .isPresent();
      if (isOwn || event.matches("job\\.(done|failed|aborted)")) {
        known.put("event.job", JOB);
      }
    }
    known.put("event", List.copyOf(fields.values()));
  }

  static Optional<CatalogView.Entry> find(List<CatalogView.Entry> entries, String name) {
    return entries.stream().filter(entry -> entry.name().equals(name)).findFirst();
  }

  /** What later steps see, once a step has saved this. */
  DataPaths saving(Field result, List<Field> members) {
    DataPaths next = new DataPaths(catalog, List.of());
    next.known.putAll(known);
    next.known.put(
        "data",
        Stream.concat(
                members("data", FieldType.JSON).stream()
                    .filter(field -> !field.name().equals(result.name())),
                Stream.of(result))
            .toList());
    next.known.put(child("data", result.name()), members);
    return next;
  }

  static String child(String path, String key) {
    return path
        + (key.matches("(?!(in|true|false|null)$)[A-Za-z_]\\w*") ? "." + key : "['" + key + "']");
  }

  /** What is inside the value at a path; with an empty path, where browsing starts. */
  List<Node> inside(String path) {
    if (path.isEmpty()) {
      return Stream.of(data("event", FieldType.JSON), data("data", FieldType.JSON), List.of(NOW))
          .flatMap(List::stream)
          .toList();
    }
    return data(path, field(path).type());
  }

  /** The values on the way to a path, and its own last. */
  List<Node> trail(String path) {
    if (!path.matches(PATH)) {
      throw RuleDraft.damaged();
    }
    if (path.equals("now")) {
      return List.of(NOW);
    }
    List<Node> trail = new ArrayList<>();
    String at = path.startsWith("event") ? "event" : "data";
    FieldType type = FieldType.JSON;
    for (Matcher step = STEP.matcher(path); step.find(); ) {
      String key = requireNonNullElse(step.group(1), step.group(2));
      Field unknown = Field.of("unknown", type.element().orElse(FieldType.JSON)).label(key);
      Field field =
          members(at, type).stream()
              .filter(each -> each.name().equals(key))
              .findFirst()
              .orElse(unknown);
      at = child(at, key);
      type = field.type();
      trail.add(new Node(at, field, true));
    }
    return trail;
  }

  Field field(String path) {
    List<Node> trail = trail(path);
    return trail.get(trail.size() - 1).field();
  }

  /** Such as "Order → Customer → Email". */
  String words(String path) {
    return trail(path).stream().map(Node::label).collect(Collectors.joining(" → "));
  }

  /** Whether the names inside a value are not declared, and so have to be typed. */
  boolean isOpenEnded(String path) {
    return !path.isEmpty() && isUntyped(field(path).type()) && inside(path).isEmpty();
  }

  private static boolean isUntyped(FieldType type) {
    return type.equals(FieldType.JSON) || type.name().equals("map");
  }

  private List<Node> data(String path, FieldType type) {
    return members(path, type).stream()
        .map(
            field ->
                new Node(
                    child(path, field.name()),
                    field,
                    field.type().isReference() || isUntyped(field.type())))
        .toList();
  }

  private List<Field> members(String path, FieldType type) {
    return type.isReference()
        ? find(catalog.types(), type.name()).map(CatalogView.Entry::fields).orElse(List.of())
        : known.getOrDefault(path, List.of());
  }
}
