package dev.stepworker.internal.home.check;

import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Rule;
import dev.stepworker.api.When;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.value.Fields;
import java.util.ArrayList;
import java.util.List;

/** Checks a built rule, whether YAML or Java made it. */
public final class RuleValidator {
  private final LoadContext context;
  private final DefinitionLookup lookup;

  private RuleValidator(LoadContext context, DefinitionLookup lookup) {
    this.context = context;
    this.lookup = lookup;
  }

  public static void check(Rule rule, Location where, LoadContext home, DefinitionLookup lookup) {
    List<EventType> events = new ArrayList<>();
    for (String name : rule.events()) {
      where.at("on").holding(name).check(() -> events.add(lookup.event(name)));
    }
    if (rule.events().isEmpty() && !where.isUnreadable("on")) {
      where.errorAtKey("this rule listens to nothing: add 'on', with an event");
    }
    if (rule.then().isEmpty()
        && rule.otherwise().isEmpty()
        && !where.isUnreadable("then")
        && !where.isUnreadable("else")) {
      where.errorAtKey("this rule does nothing: add 'then' or 'else', with a step");
    }
    new RuleValidator(home.withEvents(events), lookup).parts(rule, where);
    lookup.typeCheck().rule(rule, where);
  }

  private void parts(Rule rule, Location where) {
    VisibleVariables visible = context.visible().beforeJob();
    where.at("title").checkTemplates(rule.title(), visible);
    when(rule.when(), where.at("if"));
    where.check("delay", rule.delay(), visible::duration);
    where.check("at", rule.at(), this::time);
    where.check("debounce", rule.debounce(), visible::template);
    StepValidator steps = new StepValidator(List.of(), context, lookup);
    steps.check("then", rule.then(), where);
    steps.check("else", rule.otherwise(), where);
  }

  private void when(When when, Location where) {
    if (when instanceof When.Cel cel) {
      where.check(() -> context.visible().beforeJob().condition(cel.expression()));
    } else if (when instanceof When.Uses uses) {
      where
          .at("uses")
          .check(
              () ->
                  ParameterCheck.of(lookup.condition(uses.condition()), context)
                      .checkAll(uses.with(), where));
    } else if (when instanceof When.All all) {
      each(all.parts(), where.at("all"));
    } else if (when instanceof When.Any any) {
      each(any.parts(), where.at("any"));
    } else if (when instanceof When.Not not) {
      when(not.part(), where.at("not"));
    } else {
      where.error("make a condition with the methods of When, or add a Condition");
    }
  }

  private void each(List<When> parts, Location where) {
    for (int i = 0; i < parts.size(); i++) {
      when(parts.get(i), where.at(i));
    }
  }

  private void time(String text) {
    if (!Templates.hasExpression(text)) {
      Fields.fit(
          Field.of("at", FieldType.TIME), text, true, context.home(), context.settings().zone());
    }
    context.visible().beforeJob().template(text);
  }
}
