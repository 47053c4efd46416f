package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.check.InnerStepCheck;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reads the keys of a loop that are more than a plain value. */
final class LoopReader {
  private LoopReader() {}

  static Step forEach(Step step, YamlNode yaml) {
    return step.forEach(yaml.attempt(SourceReader::read).orElse(SourceReader.STAND_IN));
  }

  static Step parallel(Step step, YamlNode yaml) {
    String text = yaml.text().strip();
    if (text.equals("cores")) {
      return step.onAllCores();
    } else if (!text.matches("[+-]?\\d{1,9}")) {
      throw new BadInputException(
          "parallel must be a number from 1 to 256, or 'cores', not " + Texts.quote(text));
    }
    return step.parallel(yaml.integer());
  }

  static Step maxFailed(Step step, YamlNode yaml) {
    String text = yaml.text().strip();
    if (!text.endsWith("%")) {
      return step.maxFailed(yaml.integer());
    } else if (!text.matches("-?\\d+(\\.\\d+)? ?%")) {
      throw new BadInputException(Texts.quote(text) + " is not a share: write it like 5% or 0.5%");
    }
    return step.maxFailedPercent(Double.parseDouble(text.replace("%", "")));
  }

  /** Reads {@code do}. The step's {@code for-each} replaces the source afterwards. */
  static Step eachDoes(String name, YamlNode list, Map<String, YamlNode> loop, StepReader reader) {
    if (!loop.containsKey("for-each") && reader.knowsAll(loop)) {
      list.problemAtKey("do is for loops: add a for-each, or make these steps of their own");
    }
    List<Step> steps = new ArrayList<>();
    reader.readNamed(list, steps::add);
    List<YamlNode> entries = list.list();
    for (int i = 0; i < steps.size(); i++) {
      // A built step cannot tell 'on-error: stop' from none, so the validator never sees it.
      YamlNode onError = entries.get(i).isMap() ? entries.get(i).map().get("on-error") : null;
      if (onError != null && steps.get(i).onError() == OnError.STOP) {
        onError.problem(InnerStepCheck.belongsToLoop("on-error"));
      }
    }
    return Step.eachDoes(name, SourceReader.STAND_IN, steps.toArray(Step[]::new));
  }
}
