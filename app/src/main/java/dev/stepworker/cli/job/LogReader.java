package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.model.LogPage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a job's log on from where it last stopped. */
public final class LogReader {
  private final Worker worker;
  private final long id;
  private final @Nullable String step;
  private long position;
  private boolean hasRead;

  public LogReader(Worker worker, long id) {
    this(worker, id, null);
  }

  /** Reads only one step's part, unless that is null. */
  LogReader(Worker worker, long id, @Nullable String step) {
    this.step = step;
    this.worker = worker;
    this.id = id;
  }

  /** Hands over each stretch that is there now. */
  public void drain(Consumer<String> reader) {
    while (true) {
      LogPage page =
          step == null ? worker.log(id, position) : worker.history().stepLog(id, step, position);
      position = page.next();
      if (page.text().isEmpty()) {
        return;
      }
      hasRead = true;
      reader.accept(page.text());
    }
  }

  boolean hasReadAnything() {
    return hasRead;
  }
}
