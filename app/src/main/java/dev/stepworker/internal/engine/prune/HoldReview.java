package dev.stepworker.internal.engine.prune;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.wait.WaitCandidates;
import dev.stepworker.internal.engine.wait.WaitCondition;
import dev.stepworker.internal.engine.wait.WaitIndexer;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.EventHolds;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.WaitIndexes;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Works out which events a stopped or waiting job could use, so that its {@linkplain EventHolds
 * hold} keeps only those from being pruned.
 */
final class HoldReview {
  private static final int BATCH = 500;

  /** A job that could use more events than this keeps them all. */
  private static final int MOST_SINGLE = 100;

  /** Finds {@code has(data.x)} and {@code 'x' in data}, which give no error for a missing value. */
  private static final Pattern ASKS_WHETHER_SET =
      Pattern.compile("has\\s*\\(\\s*data|['\"]\\s*in\\s+data");

  private final Store store;
  private final DefinitionResolver definitionResolver;
  private final WaitIndexer indexer;
  private final String event;

  HoldReview(
      Store store, DefinitionResolver definitionResolver, WaitIndexer indexer, String event) {
    this.store = store;
    this.definitionResolver = definitionResolver;
    this.indexer = indexer;
    this.event = event;
  }

  /**
   * Narrows the holds that begin before {@code before}, oldest first, until one cannot be.
   *
   * @param until where they begin afterwards; all events before it must have been matched
   */
  void run(Instant before, Instant until, BooleanSupplier stop) {
    for (boolean more = true; more; ) {
      List<EventHolds.Hold> holds = store.read(tx -> tx.holds().olderThan(event, before, BATCH));
      List<Consumer<Tx>> changes = new ArrayList<>();
      more = holds.size() == BATCH;
      for (EventHolds.Hold hold : holds) {
        if (!hold.mayNarrow() || !review(hold, until, changes) || stop.getAsBoolean()) {
          more = false;
          break;
        }
      }
      store.change(tx -> changes.forEach(change -> change.accept(tx)));
    }
  }

  /** Gives false if the job must keep all events. */
  private boolean review(EventHolds.Hold hold, Instant until, List<Consumer<Tx>> changes) {
    JobRow job = store.read(tx -> tx.jobs().find(hold.jobId())).orElse(null);
    if (job == null || job.state() == JobState.DONE) {
      return true;
    }
    Set<Long> usable = new HashSet<>();
    boolean known = findUsable(job, hold.since(), usable);
    changes.add(
        known
            ? tx -> tx.holds().narrow(hold, event, until, usable)
            : tx -> tx.holds().keepAll(hold, event, job.state() != JobState.PENDING));
    return known;
  }

  private boolean findUsable(JobRow job, Instant since, Set<Long> usable) {
    try {
      Workflow workflow = definitionResolver.workflow(job.workflow());
      Step current = workflow.step(requireNonNull(job.position().step())).orElse(null);
      if (current == null) {
        return false;
      }
      List<Step> ahead =
          workflow.steps().stream()
              .skip(workflow.steps().indexOf(current))
              .filter(
                  step -> step.body() instanceof Body.WaitFor wait && wait.event().equals(event))
              .toList();
      for (int i = 0; i < ahead.size(); i++) {
        Step step = ahead.get(i);
        boolean isCurrent = step.name().equals(current.name());
        // The steps before it may take an event each.
        if ((!isCurrent && mayChange(step, job))
            || !findUsable(job, workflow, step, isCurrent, since, i + 1, usable)) {
          return false;
        }
      }
      return true;
    } catch (BadInputException e) {
      return false;
    }
  }

  private boolean findUsable(
      JobRow job,
      Workflow workflow,
      Step step,
      boolean isCurrent,
      Instant since,
      int wanted,
      Set<Long> usable) {
    WaitCondition condition =
        new WaitCondition(
            definitionResolver.definitions(), workflow, step, job, Json.parseObject(job.data()));
    WaitIndexes.Key key = condition.key().orElse(null);
    OptionalLong head =
        key == null ? OptionalLong.of(0) : indexer.cover(key.index(), since, () -> false);
    if (head.isEmpty()) {
      return false;
    }
    WaitIndexes.Extent searched = new WaitIndexes.Extent(since, head.getAsLong());
    WaitCandidates candidates = new WaitCandidates(job, event, key);
    long passed = isCurrent ? candidates.seenAt(job.position()).orElse(0L) : 0;
    long seen = Math.max(passed, store.read(tx -> candidates.lastBefore(tx, since)));
    boolean fixed = condition.isFixed();
    int found = 0;
    while (true) {
      long from = seen;
      List<EventRow> page = store.read(tx -> candidates.after(tx, from, searched)).orElse(null);
      if (page == null || page.isEmpty()) {
        return page != null;
      }
      for (EventRow row : page) {
        seen = row.sequence();
        if (candidates.counts(row) && (!fixed || holds(condition, row, isCurrent))) {
          usable.add(row.id());
          found++;
        }
        if (fixed ? found == wanted : found > MOST_SINGLE) {
          return fixed;
        }
      }
    }
  }

  /** Before the job has reached the step, an error may come of data that is yet to be set. */
  private static boolean holds(WaitCondition condition, EventRow row, boolean isCurrent) {
    try {
      return condition.holdsFor(EventPayload.of(row));
    } catch (BadInputException e) {
      if (isCurrent) {
        return false;
      }
      throw e;
    }
  }

  /**
   * Whether the steps before a wait may yet change what it waits for. A stopped job is taken at the
   * values that it has, or it would keep every event for as long as it is kept itself.
   */
  private static boolean mayChange(Step step, JobRow job) {
    String condition = ((Body.WaitFor) step.body()).condition();
    return condition != null
        && (ASKS_WHETHER_SET.matcher(condition).find()
            || (job.state() == JobState.PENDING && condition.contains("data")));
  }
}
