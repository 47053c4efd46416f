package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads a step's {@code exit-codes}. */
final class ExitCodesReader {
  private ExitCodesReader() {}

  static Step read(Step step, YamlNode yaml) {
    if (!yaml.isMap() || yaml.map().isEmpty()) {
      throw new BadInputException("write it like {done: [0, 24], fail: [2]}");
    }
    Map<String, YamlNode> entries = yaml.map();
    new YamlSchema<Step>().allow(List.of("done", "fail")).apply(step, entries);
    Optional<Set<Integer>> done = codes(entries.get("done"), step.doneExitCodes());
    Optional<Set<Integer>> fail = codes(entries.get("fail"), step.failExitCodes());
    if (done.isEmpty() || fail.isEmpty()) {
      return step;
    }
    if (!entries.containsKey("done") && fail.get().contains(0)) {
      throw new BadInputException(
          "0 is under 'fail', so no exit code counts as success: list at least one under 'done'");
    }
    return step.exitCodes(done.get(), fail.get());
  }

  /** Empty if the list is wrong, which has then been reported. */
  private static Optional<Set<Integer>> codes(@Nullable YamlNode list, Set<Integer> usual) {
    return list == null
        ? Optional.of(usual)
        : list.attempt(
            each -> each.oneOrMore().stream().map(YamlNode::integer).collect(Collectors.toSet()));
  }
}
