package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.WorkerException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.store.Draft;
import dev.stepworker.internal.value.Texts;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Creates the jobs that people and applications ask for. */
public final class Intake {
  private final Context context;
  private final String invoker;

  Intake(Context context, String invoker) {
    this.context = context;
    this.invoker = invoker;
  }

  public long enqueue(NewJob job) {
    Draft draft = check(job);
    return context.store().write(tx -> tx.jobs().create(draft, context.now()));
  }

  /** Checks all rows into a file first, so that a slow input never holds the write lock. */
  public void enqueueRows(NewJob template, InputStream rows, String source, LongConsumer ids) {
    Workflow workflow = context.definitions().workflow(template.workflow());
    if (template.key().isPresent()) {
      throw new BadInputException("a key stands for one job, so it cannot go with a file of many");
    }
    try (Owner owner = context.machine().newOwner()) {
      RowInputs inputs =
          new RowInputs(
              template,
              workflow.inputs(),
              context.settings().zone(),
              owner.folder().resolve("rows"),
              source);
      Path spool = owner.folder().resolve("jobs");
      AtomicReference<@Nullable Draft> last = new AtomicReference<>();
      try (BufferedWriter out = Files.newBufferedWriter(spool)) {
        inputs.copyFrom(rows);
        inputs.forEach(
            data -> {
              Draft draft = Drafts.of(context, workflow, template, data, invoker);
              out.append(draft.title()).append('\n').append(draft.data()).append('\n');
              last.set(draft);
            });
      } catch (BadInputException e) {
        throw new BadInputException(e.getMessage() + "; no job was created", e);
      }
      Draft sample = last.get();
      if (sample != null) {
        store(sample, spool).forEach(ids);
      }
    } catch (IOException e) {
      throw new WorkerException(
          "cannot enqueue " + source + ": " + Texts.cause(e) + "; no job was created", e);
    }
  }

  /** Rows differ only in their title and data. */
  private LongStream store(Draft sample, Path spool) {
    return context
        .store()
        .write(
            tx -> {
              LongStream.Builder ids = LongStream.builder();
              Instant now = context.now();
              try (BufferedReader in = Files.newBufferedReader(spool)) {
                for (String title; (title = in.readLine()) != null; ) {
                  ids.add(tx.jobs().create(sample.with(title, requireNonNull(in.readLine())), now));
                }
              } catch (IOException e) {
                throw Machine.failure(e);
              }
              return ids.build();
            });
  }

  private Draft check(NewJob job) {
    return Drafts.check(context, job, Path.of("").toAbsolutePath(), invoker);
  }
}
