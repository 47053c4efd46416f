package dev.stepworker.web.job;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.reason.ControlOutcome;
import dev.stepworker.internal.reason.NotUndone;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.web.http.BackgroundRuns;
import dev.stepworker.web.http.PageFormatter;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The buttons that change jobs, and their meaning in the API too. */
public final class JobControls {
  public static final List<String> VERBS =
      List.of("abort", "pause", "resume", "restart", "delete", "run");

  private static final Map<String, String> DONE =
      Map.of(
          "abort",
          "Aborted",
          "pause",
          "Paused",
          "resume",
          "Resumed",
          "restart",
          "Restarted",
          "delete",
          "Deleted",
          "run",
          "Started");

  /**
   * What a verb changed, and what {@link BackgroundRuns#drive} said of it.
   *
   * @param lostUndos by job, the undos that a delete or a restart has dropped
   */
  public record Applied(ControlOutcome result, String left, Map<Long, NotUndone> lostUndos) {}

  private JobControls() {}

  public static void addTo(Routes routes) {
    for (String verb : VERBS) {
      routes.post(
          "/jobs/{id}/" + verb,
          request -> {
            long id = JobPage.job(request).id();
            Applied applied = apply(request, verb, JobFilter.id(id), formOptions(request));
            ControlOutcome result = applied.result();
            String left =
                result.refused().isEmpty() && !request.form("run").isEmpty()
                    ? request.serverContext().runs().drive(List.of(id))
                    : applied.left();
            boolean gone = verb.equals("delete") && result.refused().isEmpty();
            request.redirect(
                request.url(gone ? "/jobs" : "/jobs/" + id),
                result.refused().isEmpty() && !gone
                    ? (lostUndos(applied) + " " + left).strip()
                    : news(request, verb, applied));
          });
    }
  }

  /**
   * @param options as the API's body has them
   */
  public static Applied apply(
      Request request, String verb, JobFilter jobs, Map<String, @Nullable Object> options) {
    Control control = control(verb, options);
    Map<Long, NotUndone> lost =
        new TreeMap<>(
            NotUndone.isLostBy(control) ? request.explanations().notUndone(jobs) : Map.of());
    ControlOutcome result = request.explanations().control(jobs, control);
    lost.keySet().retainAll(Set.copyOf(result.changed()));
    return new Applied(
        result,
        verb.equals("run") ? request.serverContext().runs().drive(result.changed()) : "",
        lost);
  }

  static Control control(String verb, Map<String, @Nullable Object> options) {
    return switch (verb) {
      case "abort" -> abort(options);
      case "pause" -> new Control.Pause();
      case "resume" ->
          Boolean.TRUE.equals(options.get("in_place"))
              ? new Control.ResumeInPlace()
              : new Control.Resume();
      case "delete" -> new Control.Delete(Boolean.TRUE.equals(options.get("force")));
      case "run" -> new Control.Set(null, null, true);
      default -> restart(options);
    };
  }

  /** The form's fields, under the names that the API gives them. */
  private static Map<String, @Nullable Object> formOptions(Request request) {
    Map<String, @Nullable Object> options = new HashMap<>();
    for (String flag : List.of("failed-items", "undo", "skip-cleanup", "in-place")) {
      options.put(flag.replace('-', '_'), !request.form(flag).isEmpty());
    }
    options.put("step", request.form("step").isEmpty() ? null : request.form("step"));
    return options;
  }

  private static Control abort(Map<String, @Nullable Object> options) {
    String reason = Json.text(requireNonNullElse(options.get("reason"), "aborted from the page"));
    boolean undo = Boolean.TRUE.equals(options.get("undo"));
    boolean skipCleanup = Boolean.TRUE.equals(options.get("skip_cleanup"));
    if (undo && skipCleanup) {
      throw new BadInputException("give 'undo' or 'skip_cleanup', not both");
    }
    return undo
        ? new Control.AbortAndUndo(options.get("reason") == null ? "" : reason, reason)
        : skipCleanup ? new Control.AbortWithoutCleanup(reason) : new Control.Abort(reason);
  }

  private static Control restart(Map<String, @Nullable Object> options) {
    String step = (String) options.get("step");
    boolean failedItems = Boolean.TRUE.equals(options.get("failed_items"));
    boolean inPlace = Boolean.TRUE.equals(options.get("in_place"));
    if (inPlace && !failedItems) {
      throw new BadInputException(
          "'in_place' goes with 'failed_items': add that, or resume the job");
    }
    return failedItems
        ? new Control.RestartFailedItems(step, inPlace)
        : step == null ? new Control.Restart() : new Control.RestartAt(step);
  }

  private static String lostUndos(Applied applied) {
    int more = applied.lostUndos().size() - 3;
    return applied.lostUndos().entrySet().stream()
            .limit(3)
            .map(job -> " In job " + job.getKey() + ", " + job.getValue().forGood() + ".")
            .collect(Collectors.joining())
        + (more > 0
            ? " The same goes for steps of " + PageFormatter.count(more, "more job") + "."
            : "");
  }

  static String news(Request request, String verb, Applied applied) {
    ControlOutcome result = applied.result();
    String done =
        DONE.get(verb)
            + " "
            + PageFormatter.count(result.changed().size(), "job")
            + "."
            + lostUndos(applied);
    if (result.refused().isEmpty()) {
      return done;
    }
    String refused =
        result.refusedIn(request.words().wording()).entrySet().stream()
            .limit(3)
            .map(each -> "Job " + each.getKey() + " was left: " + each.getValue() + ".")
            .collect(Collectors.joining(" "));
    return "!"
        + (result.changed().isEmpty() ? "" : done + " ")
        + refused
        + (result.refused().size() > 3 ? " And " + (result.refused().size() - 3) + " more." : "");
  }
}
