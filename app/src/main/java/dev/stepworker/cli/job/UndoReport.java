package dev.stepworker.cli.job;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.internal.reason.NotUndone;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Tells which steps a control leaves without their undo. Make it before the control is applied. */
final class UndoReport {
  private static final int MOST_NAMED = 10;

  private final CommandSession session;
  private final Control control;
  private final boolean dryRun;
  private final Map<Long, NotUndone> before;

  UndoReport(CommandSession session, Control control, JobFilter jobs, boolean dryRun) {
    this.session = session;
    this.control = control;
    this.dryRun = dryRun;
    before = NotUndone.isLostBy(control) ? read(jobs) : Map.of();
  }

  List<String> lines(List<Long> changed) {
    boolean keepsThem =
        control instanceof Control.Abort
            || control instanceof Control.AbortWithoutCleanup
            || control instanceof Control.SetData;
    Map<Long, NotUndone> left =
        new TreeMap<>(keepsThem && !changed.isEmpty() ? read(JobFilter.ids(changed)) : before);
    left.keySet().retainAll(Set.copyOf(changed));
    List<String> lines = new ArrayList<>();
    left.entrySet().stream()
        .limit(MOST_NAMED)
        .forEach(
            job ->
                lines.add(
                    session.onThisHome("In job " + job.getKey() + ", " + text(job.getValue()))));
    if (left.size() > MOST_NAMED) {
      lines.add(
          "The same goes for steps of " + Texts.count(left.size() - MOST_NAMED, "more job") + ".");
    }
    return lines;
  }

  private String text(NotUndone left) {
    if (control instanceof Control.SetData) {
      return left.fact()
          + ". If an undo runs, it will see the new values, not those that its step used.";
    } else if (NotUndone.isLostBy(control) && !dryRun) {
      return left.forGood() + ".";
    }
    return left.text(new TerminalWording(time -> JobFormatter.time(session.worker(), time)));
  }

  private Map<Long, NotUndone> read(JobFilter jobs) {
    return WorkerAccess.explanations(session.worker()).notUndone(jobs);
  }
}
