package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a step's {@code wait-for}. */
final class WaitForReader {
  private WaitForReader() {}

  static Step read(String name, YamlNode yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException(
          "write it like {event: approved, if: event.id == data.id, timeout: 3d}");
    }
    Map<String, YamlNode> entries = yaml.map();
    YamlSchema<String> keys = new YamlSchema<String>().allow(List.of("event", "if", "timeout"));
    keys.apply(name, entries);
    if (keys.knowsAll(entries) && !entries.containsKey("event")) {
      yaml.problem("add 'event', with the name of the one to wait for");
    }
    YamlNode timeout = entries.get("timeout");
    boolean endless = timeout != null && StepKeys.isNone(timeout);
    Step step =
        Step.waitFor(
            name,
            optional(entries.get("event"), value -> EventType.named(value.text()).name())
                .orElse(StandIn.NAME),
            optional(entries.get("if"), YamlNode::text).orElse(null),
            endless ? null : optional(timeout, YamlNode::duration).orElse(null));
    return endless ? step.withoutTimeout() : step;
  }

  private static <T> Optional<T> optional(@Nullable YamlNode yaml, Function<YamlNode, T> reading) {
    return yaml == null ? Optional.empty() : yaml.attempt(reading);
  }
}
