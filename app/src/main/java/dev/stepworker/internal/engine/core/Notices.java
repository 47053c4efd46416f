package dev.stepworker.internal.engine.core;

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
public final class Notices {
  private static final String OUTAGE = "told-outage";

  private final EngineContext context;
  private final TickListener listener;

  public Notices(EngineContext context, TickListener listener) {
    this.context = context;
    this.listener = listener;
  }

  public static String failure(long id, String workflow, @Nullable String step, String error) {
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

  /** {@code causes} names the job's first error, if it has one, and each part that failed. */
  public static String failedCleanup(long id, String workflow, String causes) {
    return "job %s (%s) failed, and its clean-up is unfinished: %s (see: worker why %s)"
        .formatted(id, workflow, Texts.line(causes, 1000), id);
  }

  public static String failedItems(long id, String workflow, long count) {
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

  public void definitions(List<Problem> problems) {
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

  public void outage(UnavailableException outage) {
    // Ticks that start together also give up together, and only one may tell.
    try {
      if (!PrivateFiles.create(context.stateFolder().resolve(OUTAGE))) {
        return;
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(Notices.class).warn("cannot note an outage", e);
    }
    listener.notice(context.storable(Texts.cause(outage)));
  }

  /** Jobs that cannot be taken back, as their dead worker's scripts live on. */
  public void unrecoverable(Set<Long> jobIds) {
    Set<String> lines = new HashSet<>();
    jobIds.forEach(
        id ->
            lines.add(
                "job "
                    + id
                    + " cannot resume: its worker died, and its script's processes cannot be ended;"
                    + " end them by hand"));
    Set<String> told = replace("told-unrecoverable", lines);
    lines.stream().filter(line -> !told.contains(line)).forEach(listener::notice);
  }

  public void noOutage() {
    if (context.stateFolder().resolve(OUTAGE).toFile().delete()) {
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
