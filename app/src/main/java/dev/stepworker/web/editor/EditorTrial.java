package dev.stepworker.web.editor;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Rule;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.ConditionValue;
import dev.stepworker.model.RuleTrial;
import dev.stepworker.web.form.Form;
import dev.stepworker.web.form.Input;
import dev.stepworker.web.http.Request;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tries a draft on a sample event, which changes nothing. */
public final class EditorTrial {
  /** A condition in words, with its result. */
  public record Line(RuleFormatter.Line words, ConditionValue value) {}

  /** What the rule would do. */
  public record Result(RuleTrial trial, List<Line> conditions, List<String> actions) {}

  private final Request request;
  private final CatalogView catalog;
  private final String event;
  private final @Nullable Input choice;
  private final Form form;
  private @Nullable Result result;

  EditorTrial(Request request, RuleDraft draft, CatalogView catalog, List<String> events) {
    this.request = request;
    this.catalog = catalog;
    event =
        events.contains(draft.text("sample/event"))
            ? draft.text("sample/event")
            : events.stream().findFirst().orElse("");
    Map<String, String> labels = new LinkedHashMap<>();
    events.forEach(name -> labels.put(name, RuleFormatter.event(catalog, name)));
    choice =
        events.size() < 2
            ? null
            : new Form(
                    request,
                    "sample/",
                    List.of(Field.of("event", FieldType.STRING).options(() -> labels)),
                    Map.of("event", event))
                .inputs()
                .get(0);
    form =
        new Form(
            request,
            "sample/field/",
            DataPaths.find(catalog.events(), event)
                .map(CatalogView.Entry::fields)
                .orElse(List.of()),
            Map.of());
    // A form that has not been shown yet starts with the defaults.
    if (draft.text("sample:for").equals(event)) {
      form.posted(draft.values());
    }
    draft.put("sample:for", event);
  }

  /** Gives the status to answer with. */
  public int run(Rule rule) {
    Map<String, @Nullable Object> values = form.values(form::needsSending);
    values.values().removeIf(Objects::isNull);
    return form.submit(
            () -> {
              RuleTrial trial =
                  request.worker().rules().test(rule, NewEvent.of(event).with(values));
              RuleFormatter words = new RuleFormatter(catalog, rule);
              List<RuleFormatter.Line> lines = words.conditions();
              result =
                  new Result(
                      trial,
                      IntStream.range(0, Math.min(lines.size(), trial.conditions().size()))
                          .mapToObj(i -> new Line(lines.get(i), trial.conditions().get(i)))
                          .toList(),
                      trial.steps().isEmpty()
                          ? List.of()
                          : words.steps(trial.verdict().equals("matched")).stream()
                              .map(RuleFormatter.StepSummary::label)
                              .toList());
            })
        .orElse(200);
  }

  /** The choice among several events; null if there is one. */
  public @Nullable Input choice() {
    return choice;
  }

  public List<Input> inputs() {
    return form.inputs();
  }

  /** What went wrong, unless a field says it. */
  public String error() {
    return inputs().stream().allMatch(input -> input.error().isEmpty()) ? form.error() : "";
  }

  public @Nullable Result result() {
    return result;
  }
}
