package dev.stepworker.internal.engine.query;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.engine.control.OwedUndos;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsPerson;
import dev.stepworker.internal.reason.NotUndone;
import dev.stepworker.internal.reason.TerminalWording;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Cause;
import dev.stepworker.model.FailedItem;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.Period;
import dev.stepworker.model.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Answers questions about jobs: their views, lists, counts, and what holds them. */
public final class JobQueries {
  /** How many jobs are held in memory at once. */
  private static final int BATCH = 500;

  private final EngineContext context;

  public JobQueries(EngineContext context) {
    this.context = context;
  }

  public JobView job(long id) {
    return context
        .store()
        .read(tx -> explain(tx, List.of(tx.jobs().require(id)), explainer(tx)).get(0).view());
  }

  public List<Cause> why(long id) {
    return context
        .store()
        .read(tx -> HoldChain.withLockHolders(context, tx, tx.jobs().require(id)))
        .stream()
        .map(new TerminalWording(context::describe)::cause)
        .toList();
  }

  /** What holds the job and the jobs that it depends on. */
  public List<JobHold> holds(long id) {
    return context.store().read(tx -> HoldChain.of(context, tx, tx.jobs().require(id)));
  }

  /** The job with all that {@link #why} names, both from the same row. */
  public ExplainedJob explainedJob(long id) {
    return context
        .store()
        .read(
            tx -> {
              JobRow job = tx.jobs().require(id);
              JobView view = explain(tx, List.of(job), explainer(tx)).get(0).view();
              return new ExplainedJob(view, HoldChain.withLockHolders(context, tx, job));
            });
  }

  public Map<Long, NotUndone> notUndone(JobFilter filter) {
    return context
        .store()
        .read(
            tx -> {
              OwedUndos owed = new OwedUndos(context, tx);
              Map<Long, NotUndone> found = new TreeMap<>();
              List<Long> ids = tx.jobSearch().ids(filter);
              for (int from = 0; from < ids.size(); from += BATCH) {
                JobFilter batch =
                    JobFilter.ids(ids.subList(from, Math.min(ids.size(), from + BATCH)));
                for (JobRow job : tx.jobSearch().newest(batch, BATCH)) {
                  owed.of(job).ifPresent(left -> found.put(job.id(), left));
                }
              }
              return found;
            });
  }

  public List<JobView> jobs(JobFilter filter, int limit) {
    return views(explainedJobs(filter, limit));
  }

  public List<ExplainedJob> explainedJobs(JobFilter filter, int limit) {
    requireLimit(limit);
    return context
        .store()
        .read(tx -> explain(tx, tx.jobSearch().newest(filter, limit), explainer(tx)));
  }

  public List<Period> history(Instant start, Duration each, int count) {
    if (count < 0 || count > 1000 || each.isNegative() || each.isZero()) {
      throw new BadInputException("a history has at most 1,000 periods, each longer than 0s");
    }
    return context
        .store()
        .read(
            tx ->
                Stream.iterate(start, time -> time.plus(each))
                    .limit(count)
                    .map(
                        from ->
                            new Period(
                                from,
                                tx.jobSearch().finished(JobState.DONE, from, from.plus(each)),
                                tx.jobSearch().finished(JobState.FAILED, from, from.plus(each))))
                    .toList());
  }

  public long logPosition(long id, long bytes) {
    return context.store().read(tx -> tx.logs().position(tx.jobs().require(id).id(), bytes));
  }

  private static void requireLimit(int limit) {
    if (limit < 0) {
      throw new BadInputException("the limit must not be negative");
    }
  }

  public Status status(JobFilter filter, int limit) {
    requireLimit(limit);
    return context
        .store()
        .read(
            tx -> {
              WaitExplainer explainer = explainer(tx);
              return new Status(
                  tx.jobSearch().counts(filter),
                  views(explain(tx, tx.jobSearch().newest(filter, limit), explainer)),
                  explainer.load().lastTick(),
                  context.store().isShared(),
                  explainer.load().machines(),
                  new ScheduleViews(context)
                      .troubles(tx, filter).stream()
                          .map(trouble -> trouble.text(new TerminalWording(context::describe)))
                          .toList());
            });
  }

  public LogPage log(long id, long position) {
    return context
        .store()
        .read(
            tx -> {
              LogPage page = tx.logs().read(id, position);
              if (position == 0) {
                tx.jobs().require(id);
              }
              return page;
            });
  }

  public LogPage log(long id, String step, long position) {
    return context
        .store()
        .read(
            tx ->
                tx.logs()
                    .read(id, position, StepLogNames.of(context, tx, tx.jobs().require(id), step)));
  }

  public void failedItems(long id, long limit, Consumer<FailedItem> each) {
    Store store = context.store();
    long left = limit;
    for (String step :
        store.read(tx -> tx.items().failedCounts(tx.jobs().require(id).id())).keySet()) {
      List<LoopItems.Failed> page = store.read(tx -> tx.items().failedAfter(id, step, 0));
      while (!page.isEmpty() && left > 0) {
        page.stream()
            .limit(left)
            .forEach(
                failed ->
                    each.accept(
                        new FailedItem(
                            step, failed.number(), Json.parse(failed.item()), failed.error())));
        left -= page.size();
        long last = page.get(page.size() - 1).number();
        page = store.read(tx -> tx.items().failedAfter(id, step, last));
      }
    }
  }

  private WaitExplainer explainer(Tx tx) {
    return new WaitExplainer(context, tx, WaitExplainer.Detail.BRIEF);
  }

  private static List<JobView> views(List<ExplainedJob> jobs) {
    return jobs.stream().map(ExplainedJob::view).toList();
  }

  private List<ExplainedJob> explain(Tx tx, List<JobRow> jobs, WaitExplainer explainer) {
    Map<Long, Long> failed = tx.items().failedTotals(jobs.stream().map(JobRow::id).toList());
    TerminalWording words = new TerminalWording(context::describe);
    return jobs.stream()
        .map(job -> explain(tx, job, explainer, words, failed.getOrDefault(job.id(), 0L)))
        .toList();
  }

  private ExplainedJob explain(
      Tx tx, JobRow job, WaitExplainer explainer, TerminalWording words, long failedItems) {
    Map<String, @Nullable Object> data = null;
    Optional<JobHold> hold;
    try {
      data = Json.parseObject(job.data());
      hold = explainer.of(job).stream().findFirst();
    } catch (BadInputException e) {
      Hold unreadable =
          new NeedsPerson.UnreadableData(
              String.valueOf(e.getMessage()), Optional.empty(), Optional.empty());
      hold = Optional.of(new JobHold(job.id(), unreadable));
    }
    StepViews steps = new StepViews(job);
    JobView view =
        new JobView(
            job.id(),
            job.workflow(),
            job.title(),
            job.state(),
            steps.currentStep(),
            steps.steps(explainer.definitionResolver()),
            data,
            job.priority(),
            job.tags(),
            job.key(),
            job.scheduledFor(),
            job.position().attempts(),
            job.message(),
            hold.map(held -> held.text(words)).orElse(null),
            steps.error(),
            job.progress(),
            job.invoker(),
            job.origin().job(),
            job.origin().event(),
            job.createdAt(),
            job.dueAt(),
            job.lastTurnAt(),
            job.finishedAt(),
            job.startedAt(),
            job.worked(),
            failedItems,
            steps.ending(),
            steps.cleanup(),
            explainer.approvalOf(job).orElse(null),
            givesUpAt(job),
            job.locks(),
            job.parent() == null ? null : Long.valueOf(job.parent().id()),
            job.hasChildren() ? tx.families().childCounts(job.id()) : Map.of(),
            ItemViews.of(context, job, explainer));
    return new ExplainedJob(view, hold.stream().toList());
  }

  private static @Nullable Instant givesUpAt(JobRow job) {
    boolean active = job.state() == JobState.PENDING || job.state() == JobState.RUNNING;
    return active && job.allowedTime() != null && !job.position().isCleaningUp()
        ? job.allowedTime().until()
        : null;
  }
}
