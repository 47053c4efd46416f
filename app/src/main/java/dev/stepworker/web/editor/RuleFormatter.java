package dev.stepworker.web.editor;

import dev.stepworker.api.Body;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Guard;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.RuleView;
import dev.stepworker.web.http.PageFormatter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Describes a rule in words, using the labels of its events, conditions and actions. */
public final class RuleFormatter {
  /** One condition. Its depth is the number of groups around it. */
  public record Line(int depth, String text, boolean isCode) {
    /** The class that indents it. */
    public String indent() {
      return "depth-" + Math.min(depth, 5);
    }
  }

  /** One step, with its values by their labels. */
  public record StepSummary(String label, List<Map.Entry<String, String>> values) {}

  private final CatalogView catalog;
  private final Rule rule;
  private final DataPaths data;

  public RuleFormatter(CatalogView catalog, Rule rule) {
    this.catalog = catalog;
    this.rule = rule;
    data = new DataPaths(catalog, rule.events());
  }

  public static String event(CatalogView catalog, String name) {
    return DataPaths.find(catalog.events(), name).map(CatalogView.Entry::label).orElse(name);
  }

  /** A rule's title, with the data in it named. */
  public static String title(CatalogView catalog, RuleView rule) {
    return DataMarks.fromRule(rule.title(), new DataPaths(catalog, rule.events())::words);
  }

  /** A type, for people who do not program. */
  public static String type(FieldType type) {
    return switch (type.name()) {
      case "string" -> "text";
      case "int" -> "whole number";
      case "bool" -> "yes or no";
      case "json" -> "any value";
      case "map" -> "named values";
      default -> type.name();
    };
  }

  static List<When> parts(When when) {
    if (when instanceof When.All all) {
      return all.parts();
    } else if (when instanceof When.Any any) {
      return any.parts();
    }
    return when instanceof When.Not not ? List.of(not.part()) : List.of();
  }

  /** Each group before its parts, as a trial lists them. None if the rule always holds. */
  public List<Line> conditions() {
    List<Line> lines = new ArrayList<>();
    if (!rule.when().equals(When.all())) {
      add(rule.when(), 0, lines);
    }
    return lines;
  }

  public List<StepSummary> steps(boolean then) {
    return (then ? rule.then() : rule.otherwise()).stream().map(this::step).toList();
  }

  public List<Map.Entry<String, String>> options() {
    List<Map.Entry<String, String>> options = new ArrayList<>();
    rule.delay().ifPresent(text -> options.add(Map.entry("Delay", value(text))));
    rule.at().ifPresent(text -> options.add(Map.entry("Not before", value(text))));
    rule.debounce().ifPresent(text -> options.add(Map.entry("Debounce key", value(text))));
    options.add(Map.entry("Priority", String.valueOf(rule.priority())));
    return options;
  }

  private void add(When when, int depth, List<Line> lines) {
    String text;
    if (when instanceof When.Cel cel) {
      text = cel.expression().strip();
    } else if (when instanceof When.Uses uses) {
      text = condition(uses);
    } else if (when instanceof When.Not) {
      text = "This is not true:";
    } else {
      text =
          when instanceof When.All
              ? "All of these are true:"
              : when instanceof When.Any ? "At least one of these is true:" : "Java code";
    }
    lines.add(new Line(depth, text, when instanceof When.Cel));
    parts(when).forEach(part -> add(part, depth + 1, lines));
  }

  private String condition(When.Uses uses) {
    Map<String, @Nullable Object> with = uses.with();
    if (uses.condition().equals(DraftConditions.COMPARE)) {
      Optional<String> path = DataMarks.path(with.get("value"));
      String operator = Json.text(with.getOrDefault("operator", "=="));
      return path.map(data::words).orElseGet(() -> value(with.get("value")))
          + " "
          + DraftConditions.operatorLabels(
                  catalog, path.map(each -> data.field(each).type()).orElse(FieldType.JSON))
              .getOrDefault(operator, operator)
          + (with.containsKey("operand") ? " " + value(with.get("operand")) : "");
    }
    return inOneText(uses(catalog.conditions(), uses.condition(), with));
  }

  private static String inOneText(StepSummary doing) {
    return doing.label()
        + (doing.values().isEmpty()
            ? ""
            : doing.values().stream()
                .map(entry -> entry.getKey() + ": " + entry.getValue())
                .collect(Collectors.joining(", ", " (", ")")));
  }

  private StepSummary step(Step step) {
    StepSummary doing = new StepSummary("Run Java code", List.of());
    if (step.body() instanceof Body.Uses uses) {
      doing = uses(catalog.actions(), uses.action(), uses.with());
    } else if (step.body() instanceof Body.Script script) {
      doing = new StepSummary("Run a script", List.of(Map.entry("Script", script.text().strip())));
    } else if (step.body() instanceof Body.Child child) {
      doing =
          new StepSummary(
              "Run the workflow " + value(child.workflow()),
              uses(List.of(), child.workflow(), child.with()).values());
    } else if (step.body() instanceof Body.Steps inner) {
      doing =
          new StepSummary(
              "Run several steps",
              inner.steps().stream()
                  .map(each -> Map.entry(each.name(), inOneText(step(each))))
                  .toList());
    } else if (step.body() instanceof Body.Sleep sleep) {
      doing = new StepSummary("Wait", List.of(Map.entry("For", value(sleep.duration()))));
    } else if (step.body() instanceof Body.Approve approval) {
      doing =
          new StepSummary(
              "Wait for an approval", List.of(Map.entry("Prompt", value(approval.prompt()))));
    } else if (step.body() instanceof Body.WaitFor wait) {
      doing =
          new StepSummary(
              "Wait for an event",
              List.of(
                  Map.entry(
                      "Event",
                      event(catalog, wait.event())
                          + (wait.condition() == null ? "" : ", if " + wait.condition()))));
    }
    List<Map.Entry<String, String>> values = new ArrayList<>(doing.values());
    step.when()
        .ifPresent(
            guard ->
                values.add(
                    Map.entry(
                        "Only if",
                        guard instanceof Guard.Cel cel ? cel.expression() : "Java code says so")));
    if (step.filter().orElse(null) instanceof Guard.Cel cel) {
      values.add(Map.entry("Only items for which", cel.expression()));
    }
    step.saveAs().ifPresent(name -> values.add(Map.entry("Remembered as", name)));
    if (step.onError() == OnError.CONTINUE) {
      values.add(
          Map.entry(step.source().isPresent() ? "If an item fails" : "If it fails", "Go on"));
    }
    step.undo().ifPresent(undo -> values.add(Map.entry("Undone by", inOneText(step(undo)))));
    return new StepSummary(
        doing.label()
            + (step.source().isPresent() || step.repeatWhile().isPresent() ? ", in a loop" : ""),
        values);
  }

  private StepSummary uses(
      List<CatalogView.Entry> entries, String name, Map<String, @Nullable Object> with) {
    Optional<CatalogView.Entry> entry = DataPaths.find(entries, name);
    Map<String, String> labels = new HashMap<>();
    entry.ifPresent(
        found ->
            found.fields().forEach(field -> labels.put(field.name(), PageFormatter.label(field))));
    return new StepSummary(
        entry.map(CatalogView.Entry::label).orElse(name),
        with.entrySet().stream()
            .map(
                each ->
                    Map.entry(
                        labels.getOrDefault(each.getKey(), each.getKey()), value(each.getValue())))
            .toList());
  }

  private String value(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(each -> each.getKey() + ": " + value(each.getValue()))
          .collect(Collectors.joining("\n"));
    } else if (value instanceof List<?> list) {
      return list.stream().map(this::value).collect(Collectors.joining(", "));
    }
    return value == null
        ? "nothing"
        : DataMarks.fromRule(Json.text(Json.plain(value)), data::words);
  }
}
