package dev.stepworker.internal.engine.enqueue;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.bulk.BulkInserts;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.joined.JoinedWrites;
import dev.stepworker.model.SubmitResult;
import java.io.InputStream;
import java.sql.Connection;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Creates the jobs that people and applications ask for. */
public final class Enqueuer {
  private final EngineContext context;
  private final String invoker;
  private final @Nullable Long cause;

  public Enqueuer(EngineContext context, String invoker, @Nullable Long cause) {
    this.context = context;
    this.invoker = invoker;
    this.cause = cause;
  }

  /**
   * The cause of new jobs. If a job's script runs {@code worker enqueue}, it is that job, so that a
   * chain of rules is still counted.
   */
  public Origin origin() {
    return cause == null
        ? Origin.NONE
        : context
            .store()
            .read(tx -> tx.jobs().find(cause))
            .map(JobRow::asCause)
            .orElse(Origin.NONE);
  }

  private JobInsert check(NewJob job) {
    return NewJobValidator.check(context, job, context.directory(), invoker).causedBy(origin());
  }

  /** Creates the job in an application's own transaction. */
  public long enqueue(Connection connection, NewJob job) {
    JobInsert insert = check(job);
    return context.store().join(connection, writes -> writes.enqueue(insert, context.now()));
  }

  public SubmitResult submit(NewJob job) {
    JobInsert insert = check(job);
    return context
        .store()
        .write(
            tx -> {
              tx.announceWork();
              JoinedWrites.awaitKey(tx.longWrites(), insert);
              Instant now = context.now();
              boolean held =
                  job.key()
                      .flatMap(key -> tx.jobs().keyHolder(insert.workflow(), key, now))
                      .isPresent();
              return new SubmitResult(tx.jobs().create(insert, now), !held);
            });
  }

  public void enqueueRows(
      NewJob template,
      InputStream rows,
      String source,
      LongConsumer ids,
      Consumer<String> warnings) {
    Workflow workflow = context.definitions().workflow(template.workflow());
    if (template.key().isPresent()) {
      throw new BadInputException("a key stands for one job, so it cannot go with a file of many");
    }
    // Rows differ only in their title, data and locks, none of which holds a tab.
    JobInsert sample =
        NewJobValidator.withoutLocks(context, workflow, template, Map.of(), invoker)
            .causedBy(origin());
    Instant now = context.now();
    new BulkImport(context, source, "job", warnings)
        .run(
            template,
            workflow.inputs(),
            rows,
            data -> {
              JobInsert insert = NewJobValidator.of(context, workflow, template, data, invoker);
              return String.join(
                  "\t", insert.title(), insert.data(), String.join("\t", insert.locks()));
            },
            (tx, lines) -> tx.bulk().jobs(sample, lines.map(Enqueuer::values), now))
        .forEach(ids);
  }

  private static BulkInserts.JobValues values(String line) {
    // Splitting drops the empty part at the end of a job without locks.
    List<String> parts = List.of(line.split("\t"));
    return new BulkInserts.JobValues(parts.get(0), parts.get(1), parts.subList(2, parts.size()));
  }
}
