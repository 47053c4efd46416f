package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;

/** Checks a workflow. */
public final class WorkflowValidator {
  private WorkflowValidator() {}

  public static Workflow.Builder named(String name) {
    if (name.startsWith("rule.")) {
      throw new BadInputException("names that start with 'rule.' are kept for the jobs of rules");
    }
    return Workflow.named(name);
  }

  /** Nobody is there to ask when the job is created, so its inputs must be complete now. */
  public static void checkData(Schedule schedule, List<Field> inputs, LoadContext context) {
    try {
      Json.writeData(
          Fields.bind(
              inputs, schedule.data(), Map.of(), context.home(), context.settings().zone()));
    } catch (BadInputException e) {
      throw schedule.data().isEmpty()
          ? new BadInputException(e.getMessage() + " in the schedule's 'with'", e)
          : e;
    }
  }
}
