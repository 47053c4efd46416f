package dev.stepworker.web.editor;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.value.AllSteps;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.model.CatalogView;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns a rule into a draft, or says why the editor could not hold all of it. */
public final class DraftLoader {
  private final RuleDraft draft;
  private final CatalogView catalog;
  private final DataPaths data;

  private DraftLoader(RuleDraft draft, CatalogView catalog, Rule rule) {
    this.draft = draft;
    this.catalog = catalog;
    data = new DataPaths(catalog, rule.events());
  }

  /** Why the rule cannot be edited here; nothing if it can. */
  public static Optional<String> obstacle(Worker worker, Rule rule) {
    try {
      if (holdsSecret(worker, rule)) {
        return Optional.of("it has a secret written into it, which this page never shows");
      }
    } catch (BadInputException e) {
      return Optional.of("a part of it is Java code");
    }
    return Stream.concat(rule.then().stream(), rule.otherwise().stream())
        .flatMap(step -> obstacle(worker, step).stream())
        .findFirst();
  }

  /** Looks at the values too, since YAML may spell a secret with escapes or indentation. */
  public static boolean holdsSecret(Worker worker, Rule rule) {
    String yaml = worker.rules().export(rule);
    Object texts =
        Json.plain(
            List.of(
                yaml,
                rule.title(),
                rule.debounce().orElse(""),
                values(rule.when()),
                AllSteps.of(rule).stream().map(DraftLoader::values).toList()));
    return !Objects.equals(texts, Masking.apply(texts, worker::mask));
  }

  private static Object values(Step step) {
    if (step.body() instanceof Body.Uses uses) {
      return uses.with();
    } else if (step.body() instanceof Body.Child child) {
      return child.with();
    }
    return step.body() instanceof Body.Script script ? script.text() : "";
  }

  private static Object values(When when) {
    if (when instanceof When.Uses uses) {
      return uses.with();
    }
    return when instanceof When.Cel cel
        ? cel.expression()
        : RuleFormatter.parts(when).stream().map(DraftLoader::values).toList();
  }

  private static Optional<String> obstacle(Worker worker, Step step) {
    String subject = "its step '" + step.name() + "' ";
    if (!(step.body() instanceof Body.Uses uses)) {
      String otherwise = step.body() instanceof Body.Steps ? "runs several steps" : "waits";
      return Optional.of(
          subject
              + (step.body() instanceof Body.Script ? "runs a script" : otherwise)
              + ", and the editor offers only actions");
    }
    Step bare = Step.uses(step.name(), uses.action(), uses.with());
    bare = step.saveAs().map(bare::saveAs).orElse(bare);
    bare = step.when().orElse(null) instanceof Guard.Cel cel ? bare.when(cel.expression()) : bare;
    Rule frame = Rule.named("frame").on("any");
    List<String> expressed = worker.rules().export(frame.then(bare)).lines().toList();
    return worker
        .rules()
        .export(frame.then(step))
        .lines()
        .filter(line -> !expressed.contains(line))
        .findFirst()
        .map(
            line ->
                subject
                    + "has '"
                    + line.replaceFirst("^[ -]*", "").replaceFirst(":.*", "")
                    + "', which the editor does not offer");
  }

  public static void fill(RuleDraft draft, CatalogView catalog, Rule rule) {
    DraftLoader loader = new DraftLoader(draft, catalog, rule);
    draft.put(":events", String.join(" ", rule.events()));
    if (!rule.title().equals(rule.name())) {
      draft.initialValues().put("rule/title", rule.title());
    }
    if (rule.priority() != Rule.named(rule.name()).priority()) {
      draft.initialValues().put("rule/priority", (long) rule.priority());
    }
    rule.delay().ifPresent(text -> draft.initialValues().put("rule/delay", text));
    rule.at().ifPresent(text -> draft.initialValues().put("rule/at", text));
    rule.debounce().ifPresent(text -> draft.initialValues().put("rule/debounce", text));
    // At the top, a group without parts means "always", which an empty 'any' does not.
    When when = rule.when();
    When inner = when instanceof When.Not not ? not.part() : when;
    loader.group(
        "if",
        when instanceof When.All
                || !RuleFormatter.parts(inner).isEmpty()
                || (when instanceof When.Not && isLeaf(inner))
            ? when
            : When.all(when));
    rule.then().forEach(step -> loader.step(draft.add("then"), step));
    rule.otherwise().forEach(step -> loader.step(draft.add("else"), step));
  }

  private static boolean isLeaf(When when) {
    return when instanceof When.Cel || when instanceof When.Uses;
  }

  private void group(String id, When when) {
    When inner = when instanceof When.Not not ? not.part() : when;
    boolean several = inner instanceof When.All || inner instanceof When.Any;
    draft.put(
        id + "/mode",
        (when instanceof When.Not ? "not-" : "") + (inner instanceof When.All ? "all" : "any"));
    for (When part : several ? RuleFormatter.parts(inner) : List.of(inner)) {
      String child = draft.add(id);
      if (part instanceof When.Cel cel) {
        draft.keep(child, cel.expression());
      } else if (part instanceof When.Uses uses) {
        condition(child, uses.condition(), Json.object(Json.plain(uses.with())));
      } else {
        draft.put(child + ":uses", DraftConditions.GROUP);
        group(child, part);
      }
    }
  }

  private void condition(String id, String uses, Map<String, @Nullable Object> with) {
    boolean compares = uses.equals(DraftConditions.COMPARE);
    String path = DataMarks.path(with.get("value")).orElse("");
    String operator = Json.text(with.getOrDefault("operator", "=="));
    boolean fits =
        compares
            ? !path.isEmpty()
                && DraftConditions.operators(data.field(path).type()).contains(operator)
                && operator.endsWith("empty") != with.containsKey("operand")
            : with.isEmpty()
                || !DataPaths.find(catalog.conditions(), uses).orElseThrow().fields().isEmpty();
    if (!fits) {
      draft.keep(id, DraftPart.uses(uses, with));
      return;
    }
    draft.put(id + ":uses", uses);
    with.forEach((name, value) -> draft.initialValues().put(id + "/" + name, value));
    if (compares) {
      draft.initialValues().keySet().removeAll(Set.of(id + "/value", id + "/operator"));
      draft.put(id + "/value:data", path);
      draft.put(id + "/operator", operator);
    }
  }

  private void step(String id, Step step) {
    Body.Uses uses = (Body.Uses) step.body();
    Map<String, @Nullable Object> with = Json.object(Json.plain(uses.with()));
    draft.put(id + ":uses", uses.action());
    draft.put(id + ":name", step.name());
    if (!with.isEmpty()
        && DataPaths.find(catalog.actions(), uses.action()).orElseThrow().fields().isEmpty()) {
      draft.initialValues().put(id + "/" + DraftActions.ANY_NAMES.name(), with);
    } else {
      with.forEach((name, value) -> draft.initialValues().put(id + "/" + name, value));
    }
    step.saveAs().ifPresent(name -> draft.put(id + "+/save-as", name));
    if (step.when().orElse(null) instanceof Guard.Cel cel) {
      draft.keep(id + "+if", cel.expression());
    }
  }
}
