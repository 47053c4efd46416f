package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.Items;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.store.Standing;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Cause;
import dev.stepworker.model.FailedItem;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.model.Period;
import dev.stepworker.model.Status;
import dev.stepworker.model.StepView;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Jobs as people see them. */
public final class Views {
  private final Context context;

  Views(Context context) {
    this.context = context;
  }

  static JobRow find(Tx tx, long id) {
    return tx.jobs()
        .find(id)
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no job " + id + ": 'worker status' lists the jobs"));
  }

  public JobView job(long id) {
    return context
        .store()
        .read(tx -> views(tx, List.of(find(tx, id)), new Reasons(context, tx)).get(0));
  }

  public List<Cause> why(long id) {
    return context.store().read(tx -> new Reasons(context, tx).chain(find(tx, id)));
  }

  public List<JobView> jobs(JobFilter filter, int limit) {
    requireLimit(limit);
    return context
        .store()
        .read(tx -> views(tx, tx.listings().newest(filter, limit), new Reasons(context, tx)));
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
                                tx.listings().finished(JobState.DONE, from, from.plus(each)),
                                tx.listings().finished(JobState.FAILED, from, from.plus(each))))
                    .toList());
  }

  public long logPosition(long id, long bytes) {
    return context.store().read(tx -> tx.logs().position(find(tx, id).id(), bytes));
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
              Reasons reasons = new Reasons(context, tx);
              return new Status(
                  tx.listings().counts(filter),
                  views(tx, tx.listings().newest(filter, limit), reasons),
                  reasons.fleet().lastTick(),
                  context.store().isShared(),
                  reasons.fleet().machines(),
                  new ScheduleViews(context).troubles(tx, filter));
            });
  }

  public LogPage log(long id, long position) {
    return context
        .store()
        .read(
            tx -> {
              LogPage page = tx.logs().read(id, position);
              if (position == 0) {
                find(tx, id);
              }
              return page;
            });
  }

  public void failedItems(long id, long limit, Consumer<FailedItem> each) {
    Store store = context.store();
    long left = limit;
    for (String step : store.read(tx -> tx.items().failedCounts(find(tx, id).id())).keySet()) {
      List<Items.Failed> page = store.read(tx -> tx.items().failedAfter(id, step, 0));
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

  private List<JobView> views(Tx tx, List<JobRow> jobs, Reasons reasons) {
    Map<Long, Long> failed = tx.items().failedTotals(jobs.stream().map(JobRow::id).toList());
    return jobs.stream().map(job -> view(job, reasons, failed.getOrDefault(job.id(), 0L))).toList();
  }

  private JobView view(JobRow job, Reasons reasons, long failedItems) {
    Map<String, @Nullable Object> data = null;
    String reason;
    try {
      data = Json.parseObject(job.data());
      reason = reasons.of(job).stream().findFirst().map(Cause::text).orElse(null);
    } catch (BadInputException e) {
      reason = Reasons.unreadable(e);
    }
    Position at = job.position();
    return new JobView(
        job.id(),
        job.workflow(),
        job.title(),
        job.state(),
        at.step(),
        steps(job, reasons.rulebook()),
        data,
        job.priority(),
        job.tags(),
        job.key(),
        job.scheduledFor(),
        at.attempts(),
        job.message(),
        reason,
        at.error(),
        job.progress(),
        job.invoker(),
        job.origin().job(),
        job.origin().event(),
        job.createdAt(),
        job.dueAt(),
        job.lastTurnAt(),
        job.finishedAt(),
        failedItems);
  }

  private List<StepView> steps(JobRow job, Rulebook rulebook) {
    Workflow workflow;
    try {
      workflow = rulebook.workflow(job.workflow());
    } catch (BadInputException e) {
      return List.of();
    }
    List<Step> steps = workflow.steps();
    String name = job.position().step();
    int current =
        name == null
            ? steps.size()
            : job.standing() == Standing.NEW
                ? 0
                : workflow.step(name).map(steps::indexOf).orElse(-1);
    List<StepView> views = new ArrayList<>();
    for (int i = 0; i < steps.size(); i++) {
      StepView.Stage stage =
          i < current
              ? StepView.Stage.PASSED
              : i == current ? StepView.Stage.CURRENT : StepView.Stage.AHEAD;
      views.add(new StepView(steps.get(i).name(), steps.get(i).isLong(), stage));
    }
    return views;
  }
}
