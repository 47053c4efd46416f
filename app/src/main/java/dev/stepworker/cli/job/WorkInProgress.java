package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.cli.terminal.Screen.Style;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Waiting;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.ItemFormatter;
import dev.stepworker.internal.view.JobFormatter;
import dev.stepworker.model.JobView;
import dev.stepworker.model.Progress;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The lines for a job's items in flight and for its tree of children. Each fits the width. */
public record WorkInProgress(Worker worker, BiFunction<Style, String, String> paint, int columns) {
  private static final int LONGEST_NAME = 60;

  /** At most {@code most} lines. */
  public List<String> items(JobView job, int most) {
    List<JobView.Item> items = ItemFormatter.shown(job);
    int shown = items.size() <= most ? items.size() : most - 1;
    List<String> lines = new ArrayList<>();
    for (JobView.Item item : items.subList(0, shown)) {
      String name =
          TerminalText.cut(TerminalText.safe(item.text()), Math.min(LONGEST_NAME, columns / 2));
      String standing = ItemFormatter.standing(item, time -> JobFormatter.time(worker, time));
      lines.add(
          line(
              item.running() ? "→ " : "· ",
              "item " + item.number() + "  " + name + "  " + standing,
              item.error() == null ? Style.PLAIN : Style.YELLOW));
    }
    if (shown < items.size()) {
      lines.add(line("", "and " + (items.size() - shown) + " more", Style.DIM));
    }
    return lines;
  }

  /** At most {@code most} lines. */
  public List<String> children(JobView job, int most) {
    return FamilyTree.of(worker, job, most).stream().map(this::line).toList();
  }

  private String line(FamilyTree.Row row) {
    if (row instanceof FamilyTree.Rest rest) {
      return line(rest.branch(), rest.text(), Style.DIM);
    }
    ExplainedJob child = ((FamilyTree.Child) row).job();
    JobView job = child.view();
    Progress progress = JobFormatter.underWay(job);
    String note = JobFormatter.note(job, child.holds().isEmpty() ? null : job.reason());
    String text =
        Stream.of(
                "job " + job.id(),
                TerminalText.cut(
                    TerminalText.safe(job.title()), Math.min(LONGEST_NAME, columns / 3)),
                (job.state() + " " + JobFormatter.place(job)).strip(),
                JobFormatter.failedItems(job, progress),
                progress == null ? "" : JobFormatter.counts(progress),
                job.children().isEmpty() ? "" : "children: " + FamilyTree.counts(job.children()),
                child.holds().stream().anyMatch(held -> held.hold() instanceof Waiting.Children)
                    ? ""
                    : note)
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining("  "));
    return line(row.branch(), text, Style.of(job.state()));
  }

  private String line(String prefix, String text, Style style) {
    return paint.apply(style, TerminalText.cut("  " + prefix + TerminalText.safe(text), columns));
  }
}
