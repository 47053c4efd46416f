package dev.stepworker.internal.engine.call;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.rules.Conditions;
import dev.stepworker.internal.rules.JobObjects;
import dev.stepworker.internal.rules.ReferenceResolver;
import dev.stepworker.internal.steps.ScriptEnvironment;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a call's expressions and scripts see. */
final class CallScopes {
  private final EngineContext context;
  private final RunningJob job;

  /** The step, and in a loop's {@code do} the inner one after it. Later ones build on earlier. */
  private final List<Step> steps;

  private final @Nullable LoopItem item;
  private final CallResources resources;
  private final Scope plain;

  CallScopes(
      EngineContext context,
      RunningJob job,
      List<Step> steps,
      @Nullable LoopItem item,
      CallResources resources,
      Scope plain) {
    this.context = context;
    this.job = job;
    this.steps = steps;
    this.item = item;
    this.resources = resources;
    this.plain = plain;
  }

  /** The same, as one of the steps in the loop's {@code do} sees it. */
  CallScopes of(Step inner) {
    return new CallScopes(context, job, List.of(steps.get(0), inner), item, resources, plain);
  }

  ReferenceResolver resolver() {
    return resources.resolver(context, job.definitions());
  }

  Scope scope() {
    Scope withEvent =
        job.event()
            .map(event -> narrowed(event.over(plain, job.definitions(), this::resolver)))
            .orElse(plain);
    Scope rest = JobObjects.over(withEvent, job.workflow(), this::resolver);
    return name ->
        name.equals("item") && item != null
            ? requireNonNullElse(item.value(), Scope.NULL)
            : rest.variable(name);
  }

  Scope withSecrets() {
    return Scopes.withSecrets(context, scope());
  }

  Path dir() {
    Path dir = context.home();
    for (Optional<String> relative : layers(job.workflow().dir(), Step::dir)) {
      dir = dir.resolve(relative.flatMap(text -> expand(text, scope())).orElse(""));
    }
    return dir.normalize();
  }

  ScriptEnvironment variables() {
    ScriptEnvironment variables = new ScriptEnvironment(context.environment());
    job.event()
        .ifPresent(
            event -> {
              variables.set("WORKER_EVENT", event.name());
              variables.offerAll("EVENT_", event.fields());
            });
    Scope scope = withSecrets();
    for (Map<String, String> env : layers(job.workflow().env(), Step::env)) {
      env.forEach(
          (name, value) -> expand(value, scope).ifPresent(text -> variables.set(name, text)));
    }
    return variables;
  }

  Optional<String> variable(String name) {
    String template = null;
    for (Map<String, String> env : layers(job.workflow().env(), Step::env)) {
      template = env.getOrDefault(name, template);
    }
    return template == null
        ? Optional.ofNullable(context.environment().get(name))
        : expand(template, withSecrets());
  }

  private <T> List<T> layers(T ofWorkflow, Function<Step, T> ofStep) {
    List<T> layers = new ArrayList<>(List.of(ofWorkflow));
    steps.forEach(step -> layers.add(ofStep.apply(step)));
    return layers;
  }

  private Scope narrowed(Scope scope) {
    return job.premise()
        .map(when -> Conditions.narrowed(when, scope, job.definitions(), resolver()))
        .orElse(scope);
  }

  /** Gives nothing for a value that needs the item, while a loop's source is read. */
  private Optional<String> expand(String template, Scope scope) {
    Set<String> asked = new HashSet<>();
    try {
      return Optional.of(
          Templates.text(
              template,
              name -> {
                asked.add(name);
                return scope.variable(name);
              }));
    } catch (BadInputException e) {
      if (item == null && steps.get(0).source().isPresent() && asked.contains("item")) {
        return Optional.empty();
      }
      throw e;
    }
  }
}
