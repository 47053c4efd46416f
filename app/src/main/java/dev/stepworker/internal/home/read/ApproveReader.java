package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.Map;
import java.util.stream.Stream;

/** Reads a step's {@code approve}. */
final class ApproveReader {
  private ApproveReader() {}

  static Step read(String name, YamlNode yaml, FieldReader fieldReader) {
    if (!yaml.isMap()) {
      throw new BadInputException("write it like {prompt: 'Ship it?', timeout: 3d}");
    }
    Map<String, YamlNode> entries = yaml.map();
    YamlSchema<Step> keys =
        new YamlSchema<Step>()
            .key("prompt", (step, value) -> Step.approve(name, value.text()))
            .key("fields", (step, value) -> fields(step, value, fieldReader))
            .key(
                "timeout",
                (step, value) ->
                    StepKeys.isNone(value)
                        ? step.withoutTimeout()
                        : step.timeout(value.duration()));
    if (keys.knowsAll(entries) && !entries.containsKey("prompt")) {
      yaml.problem("add 'prompt', with the question to ask");
    }
    return keys.apply(Step.approve(name, StandIn.NAME), entries);
  }

  private static Step fields(Step start, YamlNode yaml, FieldReader fieldReader) {
    Step step = start;
    for (Map.Entry<String, YamlNode> entry : yaml.map().entrySet()) {
      step =
          YamlSchema.applyValue(
              step,
              entry.getValue(),
              (before, value) -> with(before, fieldReader.read(entry.getKey(), value)));
    }
    return step;
  }

  private static Step with(Step step, Field field) {
    Body.Approve approval = (Body.Approve) step.body();
    return Step.approve(
        step.name(),
        approval.prompt(),
        Stream.concat(approval.fields().stream(), Stream.of(field)).toArray(Field[]::new));
  }
}
