package dev.stepworker.internal.rules;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.Rule;
import dev.stepworker.api.When;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.Typing;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.value.Json;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Checks the expressions of a rule or workflow against fields and types. The definition must
 * already have passed its other checks.
 */
public final class RuleTyping {
  private final Definitions definitions;
  private final Shapes shapes;
  private final Set<TypeError> found = new LinkedHashSet<>();
  private final SectionChecker conditions = new SectionChecker(found, "if", -1);

  private RuleTyping(Definitions definitions) {
    this.definitions = definitions;
    shapes = new Shapes(definitions);
  }

  /** A rule is checked once for each of its events, in the parts that this event can reach. */
  public static List<TypeError> check(Rule rule, Definitions definitions) {
    RuleTyping check = new RuleTyping(definitions);
    List<EventType> events = rule.events().stream().map(definitions.rules()::event).toList();
    for (EventType event : events) {
      check.rule(rule, Typing.UNKNOWN.with(List.of("event"), check.shapes.event(event, events)));
    }
    return check.distinct();
  }

  public static List<TypeError> check(Workflow workflow, Definitions definitions) {
    RuleTyping check = new RuleTyping(definitions);
    StepTyping steps = new StepTyping(definitions, Typing.UNKNOWN, workflow.inputs());
    Typing title = Typing.UNKNOWN;
    for (Field input : workflow.inputs()) {
      if (input.type().isReference()) {
        title =
            title.with(
                List.of("data", input.name()),
                Shape.object(
                    input.type().name(),
                    () -> {
                      throw new BadInputException(
                          "a workflow's title loads nothing: use just data." + input.name());
                    }));
      }
    }
    new SectionChecker(check.found, "title", -1).templates(workflow.title(), title);
    new SectionChecker(check.found, "env", -1).templates(workflow.env(), steps.typing());
    new SectionChecker(check.found, "dir", -1).templates(workflow.dir(), steps.typing());
    steps.check(check.found, "steps", workflow.steps());
    steps.checkFinally(check.found, workflow.onEnd());
    return check.distinct();
  }

  private List<TypeError> distinct() {
    Set<List<Object>> places = new HashSet<>();
    return found.stream()
        .filter(each -> places.add(List.of(each.section(), each.step(), each.text())))
        .toList();
  }

  private void rule(Rule rule, Typing typing) {
    Boolean holds = when(rule.when(), typing);
    boolean then = !Boolean.FALSE.equals(holds) && !rule.then().isEmpty();
    boolean otherwise = !Boolean.TRUE.equals(holds) && !rule.otherwise().isEmpty();
    if (then) {
      new StepTyping(definitions, narrowed(rule.when(), typing), List.of())
          .check(found, "then", rule.then());
    }
    if (otherwise) {
      new StepTyping(definitions, typing, List.of()).check(found, "else", rule.otherwise());
    }
    if (then || otherwise) {
      new SectionChecker(found, "title", -1).templates(rule.title(), typing);
      new SectionChecker(found, "delay", -1).templates(rule.delay(), typing);
      new SectionChecker(found, "at", -1).templates(rule.at(), typing);
      new SectionChecker(found, "debounce", -1).templates(rule.debounce(), typing);
    }
  }

  /** Gives the condition's value if the event's fields settle it. */
  private @Nullable Boolean when(When when, Typing typing) {
    if (when instanceof When.Cel cel) {
      return conditions.condition(cel.expression(), typing);
    } else if (when instanceof When.Uses uses) {
      return uses(uses, typing);
    } else if (when instanceof When.Not not) {
      Boolean inner = when(not.part(), typing);
      return inner == null ? null : !inner;
    }
    boolean all = when instanceof When.All;
    boolean settled = true;
    Typing seen = typing;
    for (When part : Conditions.parts(when)) {
      Boolean value = when(part, seen);
      if (value != null && value != all) {
        return value;
      }
      settled &= value != null;
      seen = all ? narrowed(part, seen) : seen;
    }
    return settled ? all : null;
  }

  private @Nullable Boolean uses(When.Uses uses, Typing typing) {
    Map<String, @Nullable Object> with = Json.object(Json.plain(uses.with()));
    if (!(BuiltInConditions.find(uses.condition(), definitions) instanceof CompareCondition)) {
      conditions.templates(with, typing);
      return null;
    }
    Object value = with.get("value");
    Object operand = with.get("operand");
    boolean lacksValue = Templates.path(value).filter(typing::lacks).isPresent();
    Shape shape = lacksValue ? Shape.ANY : conditions.templates(value, typing);
    if (Templates.path(operand).filter(typing::lacks).isEmpty()) {
      conditions.templates(operand, typing);
    }
    conditions.templates(with.get("operator"), typing);
    try {
      Boolean ofNull = CompareCondition.check(with, shape);
      return lacksValue ? ofNull : null;
    } catch (BadInputException e) {
      conditions.add(Json.text(operand == null ? value : operand), e);
      return null;
    }
  }

  private Typing narrowed(When when, Typing typing) {
    Typing narrowed = typing;
    for (Narrowing narrowing : Narrowing.of(when, definitions)) {
      narrowed = narrowed.with(narrowing.path(), shapes.of(narrowing.type()));
    }
    return narrowed;
  }
}
