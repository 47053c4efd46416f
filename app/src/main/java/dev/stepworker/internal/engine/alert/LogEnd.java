package dev.stepworker.internal.engine.alert;

import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.LogPage;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes the last lines of a job's log, as plain text that fits a phone. */
final class LogEnd {
  private static final int READ_BYTES = 8 << 10;
  private static final int MOST_LINES = 15;
  private static final int LONGEST_LINE = 300;
  private static final int MOST_CHARS = 1500;

  private LogEnd() {}

  /** Only the lines of {@code step}, if one is given and it has any. */
  static String of(Tx tx, long jobId, @Nullable String step, Secrets secrets) {
    String ofStep = step == null ? "" : tx.logs().endOfStep(jobId, step, READ_BYTES);
    String log = ofStep.isBlank() ? ofAllSteps(tx, jobId) : ofStep;
    // Masked again, and before any cut: a colour code inside a secret hid it when it was logged.
    List<String> lines =
        secrets.mask(Texts.withoutColours(log)).lines().filter(line -> !line.isBlank()).toList();
    return last(
        lines.stream()
            .skip(Math.max(0, lines.size() - MOST_LINES))
            .map(line -> Texts.clean(line.stripTrailing(), LONGEST_LINE))
            .collect(Collectors.joining("\n")),
        MOST_CHARS);
  }

  private static String ofAllSteps(Tx tx, long jobId) {
    StringBuilder log = new StringBuilder();
    LogPage page = tx.logs().read(jobId, tx.logs().position(jobId, READ_BYTES));
    while (!page.text().isEmpty()) {
      log.append(page.text());
      page = tx.logs().read(jobId, page.next());
    }
    return log.toString();
  }

  /** The last whole lines that fit into so many characters. */
  static String last(String text, int most) {
    if (text.length() <= most) {
      return text;
    }
    int lineEnd = text.indexOf('\n', text.length() - most - 1);
    return lineEnd < 0
        ? Texts.clean(text.substring(text.lastIndexOf('\n') + 1), most)
        : text.substring(lineEnd + 1);
  }
}
