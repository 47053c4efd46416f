package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.TypeDefinition.Keyed;
import dev.stepworker.internal.config.TypeDefinition.Member;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.expression.core.Shape;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The shapes that expressions see of fields, events and types. A type is read only when reached.
 */
final class Shapes {
  private static final Set<String> JOB_EVENTS = Set.of("job.done", "job.failed", "job.aborted");

  private final Definitions definitions;

  Shapes(Definitions definitions) {
    this.definitions = definitions;
  }

  Shape of(FieldType type) {
    return of(type, Shape.NUMBER);
  }

  /** An event, in a rule that also listens to the others. */
  Shape event(EventType event, List<EventType> others) {
    Map<String, Shape> members = new LinkedHashMap<>();
    Set<String> sure = new HashSet<>();
    for (Field field : event.fields()) {
      boolean job =
          field.name().equals("job")
              && (JOB_EVENTS.contains(event.name()) || WorkerEvents.is(event));
      members.put(field.name(), job ? job() : of(field.type()));
      if (others.size() > 1 && (field.isRequired() || field.defaultValue().isPresent())) {
        sure.add(field.name());
      }
    }
    Set<String> elsewhere = new LinkedHashSet<>();
    others.forEach(other -> other.fields().forEach(field -> elsewhere.add(field.name())));
    elsewhere.removeAll(members.keySet());
    return Shape.fields("event '" + event.name() + "'", members, sure, elsewhere);
  }

  /** What an approval with these fields saves. */
  Shape decision(List<Field> fields) {
    Map<String, Shape> members = new LinkedHashMap<>();
    members.put("approved", Shape.BOOL);
    members.put("by", Shape.STRING);
    members.put("at", of(FieldType.TIME));
    members.put("reason", Shape.STRING);
    fields.forEach(field -> members.put(field.name(), of(field.type())));
    return closed("the decision", members);
  }

  private static Shape job() {
    Map<String, Shape> members = new LinkedHashMap<>();
    members.put("id", Shape.INT);
    members.put("workflow", Shape.STRING);
    members.put("title", Shape.STRING);
    members.put("step", Shape.STRING);
    members.put("tags", Shape.listOf(Shape.STRING));
    members.put("data", Shape.mapOf(Shape.ANY, Map.of()));
    members.put("error", Shape.STRING);
    return closed("event.job", members);
  }

  private static Shape closed(String name, Map<String, Shape> members) {
    return Shape.fields(name, members, Set.of(), Set.of());
  }

  private Shape of(FieldType type, Shape number) {
    return switch (type.name()) {
      case "json" -> Shape.ANY;
      case "int" -> Shape.INT;
      case "number" -> number;
      case "bool" -> Shape.BOOL;
      case "list" -> Shape.listOf(of(type.element().orElseThrow(), number));
      case "map" -> Shape.mapOf(of(type.element().orElseThrow(), number), Map.of());
      default ->
          type.isReference()
              ? Shape.object(type.name(), () -> properties(type.name()))
              : Shape.of(Shape.Kind.TEXT, type.name());
    };
  }

  private @Nullable Map<String, Shape> properties(String type) {
    try {
      return members(definitions.types().type(type).properties());
    } catch (BadInputException e) {
      // The type has a problem of its own, which need not be repeated for each rule.
      return null;
    }
  }

  private Map<String, Shape> members(Map<String, Member> properties) {
    Map<String, Shape> members = new LinkedHashMap<>();
    properties.forEach(
        (name, member) ->
            members.put(
                name,
                member instanceof Keyed keyed
                    ? closed("'" + name + "'", members(keyed.keys()))
                    : of(member.field().type(), Shape.DOUBLE)));
    return members;
  }
}
