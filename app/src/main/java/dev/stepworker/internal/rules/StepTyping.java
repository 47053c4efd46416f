package dev.stepworker.internal.rules;

import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.expression.Typing;
import dev.stepworker.internal.expression.core.Shape;
import dev.stepworker.internal.value.AllSteps;
import dev.stepworker.internal.value.FieldTypes;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks steps in their order, following what they are known to put into the data. */
final class StepTyping {
  private final Definitions definitions;
  private final Shapes shapes;
  private final Typing base;
  private final Map<String, Shape> references = new HashMap<>();
  private final Map<String, Shape> data = new HashMap<>();

  /** The shapes that hold wherever the job may have stopped, which is all that clean-up can use. */
  private final Map<String, Shape> always = new HashMap<>();

  StepTyping(Definitions definitions, Typing base, List<Field> inputs) {
    this.definitions = definitions;
    this.base = base;
    shapes = new Shapes(definitions);
    for (Field input : inputs) {
      // A step may replace an input with a value of any type, so only references keep their
      // declared shape.
      if (FieldTypes.holdsReference(input.type())) {
        references.put(input.name(), shapes.of(input.type()));
      }
      data.put(input.name(), references.getOrDefault(input.name(), Shape.ANY));
    }
    always.putAll(data);
  }

  Typing typing() {
    return base.with(List.of("data"), Shape.mapOf(Shape.ANY, Map.copyOf(data)));
  }

  /** Checks the steps, and then their undos. */
  void check(Collection<TypeError> found, String section, List<Step> steps) {
    Deque<Runnable> undos = new ArrayDeque<>();
    for (int i = 0; i < steps.size(); i++) {
      SectionChecker checker = new SectionChecker(found, section, i);
      if (step(checker, steps.get(i))) {
        steps.get(i).undo().ifPresent(undo -> undos.push(() -> cleanupStep(checker, undo)));
      }
    }
    undos.forEach(Runnable::run);
  }

  void checkFinally(Collection<TypeError> found, List<Step> steps) {
    for (int i = 0; i < steps.size(); i++) {
      cleanupStep(new SectionChecker(found, "finally", i), steps.get(i));
    }
  }

  private void cleanupStep(SectionChecker checker, Step step) {
    data.putAll(always);
    step(checker, step);
  }

  /** Returns false if the step is sure to be skipped. */
  private boolean step(SectionChecker checker, Step step) {
    if (step.when().orElse(null) instanceof Guard.Cel cel
        && Boolean.FALSE.equals(checker.condition(cel.expression(), typing()))) {
      return false;
    }
    if (step.source().isPresent() || step.repeatWhile().isPresent()) {
      // The step is called several times, and its later calls see what its earlier ones have set.
      forgetWithResult(step);
    }
    Typing typing = typing();
    checker.templates(
        List.of(step.env(), step.dir(), step.source().map(StepTyping::texts)), typing);
    for (Optional<Guard> guard : List.of(step.filter(), step.repeatWhile())) {
      if (guard.orElse(null) instanceof Guard.Cel cel) {
        checker.condition(cel.expression(), typing);
      }
    }
    AllSteps.inside(step).forEach(inner -> step(checker, inner));
    Shape result = Shape.ANY;
    if (step.body() instanceof Body.Sleep sleep) {
      checker.templates(sleep.duration(), typing);
    } else if (step.body() instanceof Body.Uses uses) {
      checker.templates(uses.with(), typing);
      if (step.saveAs().isPresent()) {
        result = definitions.action(uses.action()).result().map(shapes::of).orElse(Shape.ANY);
      }
    } else if (step.body() instanceof Body.Child child) {
      checker.templates(List.of(child.workflow(), child.with()), typing);
    } else if (step.body() instanceof Body.Approve approval) {
      checker.templates(approval.prompt(), typing);
      result = shapes.decision(approval.fields());
    } else if (step.body() instanceof Body.WaitFor wait) {
      result = shapes.event(definitions.rules().event(wait.event()), List.of());
      if (wait.condition() != null) {
        checker.condition(wait.condition(), typing.with(List.of("event"), result));
      }
    }
    forgetWhatItSets(step);
    if (step.saveAs().isPresent()) {
      String name = step.saveAs().get();
      boolean sure =
          !data.containsKey(name)
              || (step.when().isEmpty()
                  && step.source().isEmpty()
                  && !references.containsKey(name));
      data.put(name, sure ? result : Shape.ANY);
    }
    step.collect().ifPresent(name -> data.put(name, Shape.ANY));
    data.forEach((name, shape) -> always.merge(name, shape, (a, b) -> a.equals(b) ? a : Shape.ANY));
    return true;
  }

  private void forgetWithResult(Step step) {
    forgetWhatItSets(step);
    step.saveAs().ifPresent(name -> data.put(name, Shape.ANY));
  }

  private void forgetWhatItSets(Step step) {
    Body body = step.body();
    if (body instanceof Body.Steps inner) {
      inner.steps().forEach(this::forgetWithResult);
    } else if (body instanceof Body.Uses uses) {
      if (uses.action().equals("set")) {
        uses.with().keySet().forEach(name -> data.put(name, Shape.ANY));
      }
    } else if (body instanceof Body.Script script
        ? script.text().contains("WORKER_OUTPUT")
        : !(body instanceof Body.Sleep
            || body instanceof Body.WaitFor
            || body instanceof Body.Child
            || body instanceof Body.Approve)) {
      data.replaceAll(
          (name, shape) ->
              shape.equals(references.get(name)) || shape.kind() == Shape.Kind.OBJECT
                  ? shape
                  : Shape.ANY);
    }
  }

  private static List<Object> texts(Source source) {
    if (source instanceof Source.FilesIn files) {
      return List.of(files.dir(), files.glob());
    } else if (source instanceof Source.Lines lines) {
      return List.of(lines.file());
    } else if (source instanceof Source.Jsonl jsonl) {
      return List.of(jsonl.file());
    } else if (source instanceof Source.Csv csv) {
      return List.of(csv.file());
    } else if (source instanceof Source.Elements elements) {
      return List.of(elements.listOrExpression());
    } else if (source instanceof Source.Range range) {
      return List.of(range.from(), range.to(), range.by());
    } else if (source instanceof Source.Stored stored) {
      return List.of(stored.type(), stored.where());
    }
    return source instanceof Source.Query query
        ? List.of(query.database(), query.params())
        : List.of();
  }
}
