package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A part of a definition, at which a validator reports what it finds. It is reached by the keys of
 * YAML, as in {@code step.at("wait-for").at("event")}. In a YAML file that gives a line and column.
 * For a definition made in Java, the keys go into the message.
 */
public abstract class Location {
  protected final ProblemCollector report;

  protected Location(ProblemCollector report) {
    this.report = report;
  }

  /** The value under a key. If the file lacks that key, findings are reported here instead. */
  public abstract Location at(String key);

  /** An entry of this list, counted from 0. A single value stands for a list of one. */
  public abstract Location at(int index);

  /** An entry of the list of steps under a key. */
  public abstract Location step(String key, int index, Step step);

  /** The first value in this part that is the given text, or else this part. */
  public abstract Location holding(String text);

  /**
   * Whether the definition may lack what its file says under the key. That is so if the YAML reader
   * has reported a mistake in the value, or another key that may be this one misspelled.
   */
  public abstract boolean isUnreadable(String key);

  /**
   * Reports something that keeps the definition from loading. It is left out if the YAML reader has
   * reported a mistake in this part, since the definition then holds a stand-in for it.
   */
  public abstract void error(String message);

  /** Reports an error that is about the key, not its value. It is never left out. */
  public abstract void errorAtKey(String message);

  protected abstract Problem warning(String message);

  /** Reports something doubtful. The definition still loads. */
  public final void warn(String message) {
    report.warn(warning(message));
  }

  /** Warns at the value in this part that is the given text. */
  final void warnAtText(String text, String message) {
    holding(text).warn(message);
  }

  /** Reports a warning that is shown only if the default shell lacks pipefail. */
  final void warnOfPipe(String message) {
    report.warnOfPipe(warning(message));
  }

  /** Runs a check, and reports the {@link BadInputException} that it throws as an error here. */
  final void check(Runnable check) {
    try {
      check.run();
    } catch (BadInputException e) {
      error(Texts.cause(e));
    }
  }

  /** Checks the value under a key, if the definition has one. */
  final <T> void check(String key, Optional<T> value, Consumer<T> check) {
    if (value.isPresent()) {
      at(key).check(() -> check.accept(value.get()));
    }
  }

  /** Checks the expressions in each text of a plain value, and reports each at its own location. */
  final void checkTemplates(@Nullable Object plain, VisibleVariables visible) {
    if (plain instanceof String text) {
      check(() -> visible.template(text));
    } else if (plain instanceof Map<?, ?> map) {
      map.forEach((key, value) -> at(String.valueOf(key)).checkTemplates(value, visible));
    } else if (plain instanceof List<?> list) {
      for (int i = 0; i < list.size(); i++) {
        at(i).checkTemplates(list.get(i), visible);
      }
    }
  }

  /** Whether the definition has no error so far, here or anywhere else. */
  final boolean isDefinitionSound() {
    return report.isClean();
  }
}
