package dev.stepworker.api;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a step does, as the factories of {@link Step} make it. Later releases may add kinds. */
public interface Body {
  /** Java code. */
  record Code(Step.Decision code) implements Body {}

  /** A script for the step's shell. */
  record Script(String text) implements Body {}

  /** The instant steps that a loop runs for each item, as one call. */
  record Steps(List<Step> steps) implements Body {}

  /** A wait. The duration is text such as {@code 5m}, and may hold expressions. */
  record Sleep(String duration) implements Body {}

  /** An action, by name, with its parameters. */
  record Uses(String action, Map<String, @Nullable Object> with) implements Body {}

  /**
   * A child job, which the step starts and waits for.
   *
   * @param workflow its workflow's name, which may hold expressions
   * @param with its inputs, whose texts may hold expressions
   */
  record Child(String workflow, Map<String, @Nullable Object> with) implements Body {}

  /**
   * A wait for an event.
   *
   * @param condition a CEL expression, which sees the event
   */
  record WaitFor(String event, @Nullable String condition, @Nullable Duration timeout)
      implements Body {}

  /**
   * A wait for a person's decision.
   *
   * @param prompt the question, which may hold expressions
   * @param fields what the person may fill in when approving
   * @param timeout null for none
   */
  record Approve(String prompt, List<Field> fields, @Nullable Duration timeout) implements Body {}
}
