package dev.stepworker.internal.engine.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.store.monitor.ReportedTroubles;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Emits {@code worker.broken} for each file that has a new error. Machines that have the same error
 * in the same file share one event.
 */
public final class BrokenDefinitions {
  /**
   * A file may have a name that no workflow can have, and that the lock of a message cannot hold.
   */
  private static final Pattern WORKFLOW_FILE =
      Pattern.compile("workflows/([\\p{L}\\p{M}\\p{N}_.-]{1,100})\\.ya?ml");

  private final EngineContext context;

  public BrokenDefinitions(EngineContext context) {
    this.context = context;
  }

  /** Call it with all of the home's problems, whenever its definitions have changed. */
  public void report(List<Problem> problems) {
    Map<String, List<Problem>> byFile = new TreeMap<>();
    for (Problem problem : problems) {
      if (!problem.warning()) {
        byFile.computeIfAbsent(problem.file(), file -> new ArrayList<>()).add(problem);
      }
    }
    List<TroubleEvents.Finding> findings = new ArrayList<>();
    byFile.forEach((file, errors) -> findings.add(finding(file, errors)));
    // An application and cron may share a home, and know different definitions.
    boolean embedded = context.definitions().rules().hasGivenPlugins();
    String machine = context.registry().id() + (embedded ? Machines.EMBEDDED : "");
    new TroubleEvents(
            context, WorkerEvents.WORKER_BROKEN, new ReportedTroubles.Source("broken", machine))
        .update(tx -> findings);
  }

  private TroubleEvents.Finding finding(String file, List<Problem> errors) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("subject", file.isEmpty() ? "a definition" : context.storableLine(file));
    fields.put(
        "problem",
        context.storable(errors.stream().map(Problem::toString).collect(Collectors.joining("\n"))));
    fields.put("host", context.settings().host());
    Matcher workflow = WORKFLOW_FILE.matcher(file);
    if (workflow.matches()) {
      fields.put("workflow", workflow.group(1));
    }
    return new TroubleEvents.Finding(
        errors.stream().map(BrokenDefinitions::key).collect(Collectors.toSet()), fields);
  }

  /** Without the line number, so that an edit above a known error does not make it new. */
  private static String key(Problem error) {
    return UUID.nameUUIDFromBytes((error.file() + ": " + error.message()).getBytes(UTF_8))
        .toString();
  }
}
