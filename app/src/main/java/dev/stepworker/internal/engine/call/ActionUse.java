package dev.stepworker.internal.engine.call;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Data;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.internal.actions.parameter.ActionParameters;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.rules.References;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One call of an action: its parameters going in, and its result coming out. */
final class ActionUse implements Action.Use {
  private final Data parameters;
  private @Nullable Object result;

  private ActionUse(Data parameters) {
    this.parameters = parameters;
  }

  static Outcome run(Step step, Body.Uses uses, CallContext call) throws Exception {
    Action action = call.definitions().action(uses.action());
    Map<String, @Nullable Object> values;
    try {
      values =
          ActionParameters.expanded(
              action,
              Json.object(Json.plain(uses.with())),
              action.seesSecrets() ? call.scopeWithSecrets() : call.scope(),
              call::log);
    } catch (PermanentFailure e) {
      return Outcome.fail(Objects.requireNonNull(e.getMessage()));
    }
    ActionUse use;
    try {
      use = new ActionUse(bind(action, values, call));
    } catch (BadInputException e) {
      if (action.seesSecrets()) {
        // The error quotes a shortened value, and half a secret escapes masking: fail without it.
        bind(action, Json.object(Masking.apply(values, call::mask)), call);
      }
      throw e;
    }
    Outcome outcome = action.run(call, use);
    if (step.saveAs().isPresent()
        && (use.result != null || Objects.equals(outcome, Outcome.done()))) {
      Object result =
          References.store(call.definitions(), action.result().orElse(FieldType.JSON), use.result);
      call.data()
          .set(
              step.saveAs().get(),
              action.seesSecrets() ? Masking.apply(Json.plain(result), call::mask) : result);
    }
    return outcome;
  }

  private static Data bind(Action action, Map<String, @Nullable Object> values, CallContext call) {
    return call.withObjects(
        action.parameters(),
        Fields.bind(
            action.parameters(),
            Fields.spelled(action.parameters(), values),
            Map.of(),
            call.dir(),
            call.settings().zone()));
  }

  @Override
  public Data parameters() {
    return parameters;
  }

  @Override
  public void result(@Nullable Object value) {
    result = value;
  }
}
