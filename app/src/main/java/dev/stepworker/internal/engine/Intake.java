package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.Draft;
import dev.stepworker.internal.store.Origin;
import java.io.InputStream;
import java.time.Instant;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Creates the jobs that people and applications ask for. */
public final class Intake {
  private final Context context;
  private final String invoker;
  private final @Nullable Long cause;

  Intake(Context context, String invoker, @Nullable Long cause) {
    this.context = context;
    this.invoker = invoker;
    this.cause = cause;
  }

  /** Carries a chain of rules on through a script that runs the command itself. */
  Origin origin() {
    return cause == null
        ? Origin.NONE
        : context.store().read(tx -> tx.jobs().find(cause)).map(Origin::of).orElse(Origin.NONE);
  }

  public long enqueue(NewJob job) {
    Draft draft = Drafts.check(context, job, context.directory(), invoker).causedBy(origin());
    return context.store().write(tx -> tx.jobs().create(draft, context.now()));
  }

  public void enqueueRows(NewJob template, InputStream rows, String source, LongConsumer ids) {
    Workflow workflow = context.definitions().workflow(template.workflow());
    if (template.key().isPresent()) {
      throw new BadInputException("a key stands for one job, so it cannot go with a file of many");
    }
    // Rows differ only in their title, which holds no tab, and their data.
    Draft sample = Drafts.of(context, workflow, template, Map.of(), invoker).causedBy(origin());
    Instant now = context.now();
    new Bulk(context, source, "job")
        .run(
            template,
            workflow.inputs(),
            rows,
            data -> {
              Draft draft = Drafts.of(context, workflow, template, data, invoker);
              return draft.title() + "\t" + draft.data();
            },
            (tx, line) ->
                tx.jobs()
                    .create(
                        sample.with(
                            line.substring(0, line.indexOf('\t')),
                            line.substring(line.indexOf('\t') + 1)),
                        now))
        .forEach(ids);
  }
}
