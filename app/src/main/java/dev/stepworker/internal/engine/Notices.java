package dev.stepworker.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import dev.stepworker.model.TickListener;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Tells of a problem once, however many ticks meet it, since cron mails every line. What was told
 * is kept in files, as the database may be the problem.
 */
final class Notices {
  private final Context context;
  private final TickListener listener;

  Notices(Context context, TickListener listener) {
    this.context = context;
    this.listener = listener;
  }

  static String failure(long id, String workflow, @Nullable String step, String error) {
    return "job "
        + id
        + " ("
        + workflow
        + ") failed at step "
        + step
        + ": "
        + Texts.line(error, 300)
        + " (see: worker logs "
        + id
        + ")";
  }

  static String failedItems(long id, String workflow, long count) {
    return "job "
        + id
        + " ("
        + workflow
        + ") is done, with "
        + Texts.count(count, "failed item")
        + " (see: worker failed-items "
        + id
        + ")";
  }

  void definitions(List<Problem> problems) {
    Map<String, String> lines = new LinkedHashMap<>();
    for (Problem problem : problems) {
      // Without the line number, so that an edit above a known problem does not make it new.
      if (!problem.warning()) {
        lines.put(Texts.line(problem.file() + ": " + problem.message(), 1000), problem.toString());
      }
    }
    Set<String> told = replace("told-problems", lines.keySet());
    lines.forEach(
        (key, line) -> {
          if (!told.contains(key)) {
            listener.notice(line);
          }
        });
  }

  void outage(UnavailableException outage) {
    if (replace("told-outage", Set.of("unavailable")).isEmpty()) {
      listener.notice(context.storable(Texts.cause(outage)));
    }
  }

  void noOutage() {
    if (!replace("told-outage", Set.of()).isEmpty()) {
      listener.notice("the database is available again");
    }
  }

  /** Gives what the file held before. */
  private Set<String> replace(String name, Set<String> lines) {
    Path file = context.stateFolder().resolve(name);
    Set<String> before = Set.of();
    try {
      if (Files.exists(file)) {
        before = new HashSet<>(Files.readAllLines(file));
      }
      if (lines.isEmpty()) {
        Files.deleteIfExists(file);
      } else if (!lines.equals(before)) {
        PrivateFiles.replace(file, String.join("\n", lines).getBytes(UTF_8));
      }
    } catch (IOException e) {
      // Telling twice is better than not at all.
      LoggerFactory.getLogger(Notices.class).warn("cannot keep {}", file, e);
    }
    return before;
  }
}
