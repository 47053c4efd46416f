package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.history.RunKind;
import dev.stepworker.internal.store.history.RunSearch;
import dev.stepworker.model.JobState;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.model.WorkflowHistory.Gap;
import dev.stepworker.model.WorkflowHistory.Run;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Answers what has run, for all workflows or for one. */
public final class RunHistory {
  /** For so long after its last run, a workflow that is gone is still listed. */
  private static final Duration REMOVED_LISTED_FOR = Duration.ofDays(7);

  private static final Duration DAY = Duration.ofDays(1);

  private final EngineContext context;
  private final DefinitionResolver resolver;

  public RunHistory(EngineContext context) {
    this.context = context;
    resolver = new DefinitionResolver(context, context.definitions());
  }

  /** By name. */
  public List<WorkflowHistory> all(int most) {
    checkCount(most);
    Set<String> defined = new TreeSet<>();
    context.definitions().workflows().forEach(workflow -> defined.add(workflow.name()));
    if (!context.store().exists()) {
      return defined.stream().map(RunHistory::empty).toList();
    }
    List<WorkflowHistory> all =
        context
            .store()
            .read(
                tx -> {
                  RunSearch search = tx.runSearch();
                  Set<String> names = new TreeSet<>(defined);
                  names.addAll(search.workflows());
                  tx.schedules().all().stream()
                      .filter(row -> !row.withdrawn)
                      .forEach(row -> names.add(row.workflow));
                  return read(tx, search, names, most);
                });
    return all.stream().filter(this::isWorthListing).toList();
  }

  public WorkflowHistory one(String workflow, int most) {
    checkCount(most);
    WorkflowHistory history =
        context.store().exists()
            ? context.store().read(tx -> read(tx, tx.runSearch(), Set.of(workflow), most)).get(0)
            : empty(workflow);
    if (history.runs().isEmpty() && history.gaps().isEmpty()) {
      // Throws for a name that is misspelled, and for a workflow that is too broken to have run.
      resolver.workflow(workflow);
    }
    return history;
  }

  private List<WorkflowHistory> read(Tx tx, RunSearch search, Set<String> names, int most) {
    Set<String> withGaps = Set.copyOf(tx.scheduleGaps().workflows());
    Map<String, Long> failed = search.failedSince(context.now().minus(DAY));
    return search.newest(names, RunKind.ANY, most).entrySet().stream()
        .map(
            runs ->
                new WorkflowHistory(
                    runs.getKey(),
                    runs.getValue(),
                    withGaps.contains(runs.getKey())
                        ? gaps(tx, runs.getKey(), runs.getValue(), most)
                        : List.of(),
                    failed.getOrDefault(runs.getKey(), 0L)))
        .toList();
  }

  /** If older runs may be left out, so are the gaps among them. */
  private static List<Gap> gaps(Tx tx, String workflow, List<Run> runs, int most) {
    Instant since =
        runs.size() < most
            ? Instant.MIN
            : Optional.ofNullable(runs.get(most - 1).startedAt())
                .or(() -> Optional.ofNullable(runs.get(most - 1).finishedAt()))
                .orElse(Instant.MIN);
    return tx.scheduleGaps().newest(workflow, most).stream()
        .filter(gap -> !gap.span().last().isBefore(since))
        .map(
            gap ->
                new Gap(
                    gap.cause().toString(),
                    gap.span().first(),
                    gap.span().last(),
                    gap.span().count()))
        .toList();
  }

  private boolean isWorthListing(WorkflowHistory history) {
    List<Run> runs = history.runs();
    if (MessageWorkflows.is(history.workflow())) {
      return history.recentlyFailed() > 0
          || (!runs.isEmpty() && runs.get(0).state() == JobState.FAILED && ranLately(runs));
    }
    return !resolver.lacks(history.workflow()) || runs.isEmpty() || ranLately(runs);
  }

  private boolean ranLately(List<Run> runs) {
    Instant since = context.now().minus(REMOVED_LISTED_FOR);
    return runs.stream()
        .anyMatch(run -> Objects.requireNonNullElse(run.finishedAt(), Instant.MAX).isAfter(since));
  }

  private static WorkflowHistory empty(String workflow) {
    return new WorkflowHistory(workflow, List.of(), List.of(), 0);
  }

  private static void checkCount(int most) {
    if (most < 1 || most > WorkflowHistory.RUNS_KEPT) {
      throw new BadInputException(
          "ask for 1 to "
              + WorkflowHistory.RUNS_KEPT
              + " runs, which is all that are kept, not "
              + most);
    }
  }
}
