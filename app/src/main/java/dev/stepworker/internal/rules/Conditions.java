package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Condition;
import dev.stepworker.api.Field;
import dev.stepworker.api.When;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.Expressions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.ConditionValue;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Tests a rule's {@code if}. */
public final class Conditions {
  private final Definitions definitions;
  private final ReferenceResolver resolver;
  private final @Nullable List<ConditionValue> trace;

  private Conditions(
      Definitions definitions, ReferenceResolver resolver, @Nullable List<ConditionValue> trace) {
    this.definitions = definitions;
    this.resolver = resolver;
    this.trace = trace;
  }

  /**
   * Whether it holds. It throws what a part throws.
   *
   * @param trace gets every part in the order of writing, also when one throws
   */
  public static boolean test(
      When when,
      Scope scope,
      Definitions definitions,
      ReferenceResolver resolver,
      @Nullable List<ConditionValue> trace)
      throws Exception {
    int at = trace == null ? 0 : trace.size();
    if (trace != null) {
      list(when, 0, trace);
    }
    return new Conditions(definitions, resolver, trace).part(when, scope, at);
  }

  /** Whether testing it may take long, which is so if it calls a plugin's condition. */
  public static boolean mayBlock(When when) {
    return when instanceof When.Uses uses
        ? BuiltInConditions.named(uses.condition()).isEmpty()
        : parts(when).stream().anyMatch(Conditions::mayBlock);
  }

  /** The scope with the narrower types that are sure once the condition has held. */
  public static Scope narrowed(
      When when, Scope scope, Definitions definitions, ReferenceResolver resolver) {
    Scope narrowed = scope;
    for (Narrowing narrowing : Narrowing.of(when, definitions)) {
      narrowed = narrowing.apply(narrowed, resolver);
    }
    return narrowed;
  }

  static List<When> parts(When when) {
    if (when instanceof When.All all) {
      return all.parts();
    } else if (when instanceof When.Any any) {
      return any.parts();
    }
    return when instanceof When.Not not ? List.of(not.part()) : List.of();
  }

  private boolean part(When when, Scope scope, int at) throws Exception {
    if (trace == null) {
      return holds(when, scope, at);
    }
    ConditionValue line = trace.get(at);
    try {
      boolean value = holds(when, scope, at);
      trace.set(at, new ConditionValue(line.depth(), line.text(), value, null));
      return value;
    } catch (Exception e) {
      if (parts(when).isEmpty()) {
        trace.set(at, new ConditionValue(line.depth(), line.text(), null, Texts.cause(e)));
      }
      throw e;
    }
  }

  private boolean holds(When when, Scope scope, int at) throws Exception {
    if (when instanceof When.Cel cel) {
      return Expressions.test(cel.expression(), scope);
    } else if (when instanceof When.Uses uses) {
      return call(uses, scope);
    } else if (when instanceof When.Not not) {
      return !part(not.part(), scope, at + 1);
    }
    boolean all = when instanceof When.All;
    if (!all && !(when instanceof When.Any)) {
      throw new BadInputException(
          when.getClass().getName() + " is no kind of condition: implement Condition");
    }
    Scope seen = scope;
    int next = at + 1;
    for (When part : parts(when)) {
      if (part(part, seen, next) != all) {
        return !all;
      }
      seen = all ? narrowed(part, seen, definitions, resolver) : seen;
      next += trace == null ? 0 : size(part);
    }
    return all;
  }

  private boolean call(When.Uses uses, Scope scope) throws Exception {
    Condition condition = BuiltInConditions.find(uses.condition(), definitions);
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    Json.object(Json.plain(uses.with()))
        .forEach(
            (name, value) ->
                // For compare, a missing field counts as null. Otherwise a rule without expressions
                // could not test whether a field was left out.
                values.put(
                    name,
                    condition instanceof CompareCondition
                        ? Templates.expandOrNull(value, scope)
                        : Templates.expand(value, scope)));
    List<Field> fields = condition.parameters();
    Map<String, @Nullable Object> bound =
        Fields.bind(
            fields, Fields.spelled(fields, values), Map.of(), resolver.home(), resolver.zone());
    return condition instanceof CompareCondition
        ? CompareCondition.holds(bound, resolver.zone())
        : condition.test(
            new MapData(
                bound, (name, value, wanted) -> resolver.object(fields, name, value, wanted)));
  }

  private static int size(When when) {
    return 1 + parts(when).stream().mapToInt(Conditions::size).sum();
  }

  private static void list(When when, int depth, List<ConditionValue> trace) {
    trace.add(new ConditionValue(depth, text(when), null, null));
    parts(when).forEach(part -> list(part, depth + 1, trace));
  }

  private static String text(When when) {
    if (when instanceof When.Cel cel) {
      return cel.expression().strip();
    } else if (when instanceof When.Uses uses) {
      return uses.condition()
          + (uses.with().isEmpty() ? "" : " " + Json.write(Json.plain(uses.with())));
    }
    return when instanceof When.All ? "all" : when instanceof When.Any ? "any" : "not";
  }
}
