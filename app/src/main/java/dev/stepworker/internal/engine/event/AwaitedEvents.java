package dev.stepworker.internal.engine.event;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import java.util.ArrayList;
import java.util.List;

/** The events that steps wait for. */
public final class AwaitedEvents {
  private AwaitedEvents() {}

  /** Their names, each once, in the order of the steps. */
  public static List<String> of(List<Step> steps) {
    List<String> events = new ArrayList<>();
    for (Step step : steps) {
      if (step.body() instanceof Body.WaitFor wait && !events.contains(wait.event())) {
        events.add(wait.event());
      }
    }
    return events;
  }
}
