package dev.stepworker.internal.engine;

import dev.stepworker.api.Action;
import dev.stepworker.api.Body;
import dev.stepworker.api.Data;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Step;
import dev.stepworker.internal.actions.Parameters;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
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

  static Outcome run(Step step, Body.Uses uses, Call call) throws Exception {
    Action action = call.definitions().action(uses.action());
    Map<String, @Nullable Object> values =
        Json.object(
            Templates.expand(
                Json.plain(uses.with()),
                action.seesSecrets() ? call.scopeWithSecrets() : call.scope()));
    ActionUse use =
        new ActionUse(
            new JobData(
                Fields.bind(
                    action.parameters(),
                    Parameters.spelled(action.parameters(), values),
                    Map.of(),
                    call.dir(),
                    call.settings().zone())));
    Outcome outcome = action.run(call, use);
    if (step.saveAs().isPresent()
        && (use.result != null || Objects.equals(outcome, Outcome.done()))) {
      call.data().set(step.saveAs().get(), use.result);
    }
    return outcome;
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
