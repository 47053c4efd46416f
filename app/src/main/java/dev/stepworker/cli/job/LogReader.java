package dev.stepworker.cli.job;

import dev.stepworker.Worker;
import dev.stepworker.model.LogPage;
import java.util.function.Consumer;

/** Reads a job's log on from where it last stopped. */
public final class LogReader {
  private final Worker worker;
  private final long id;
  private long position;

  public LogReader(Worker worker, long id) {
    this.worker = worker;
    this.id = id;
  }

  /** Hands over each stretch that is there now. */
  public void drain(Consumer<String> reader) {
    for (LogPage page = worker.log(id, position);
        !page.text().isEmpty();
        page = worker.log(id, position)) {
      position = page.next();
      reader.accept(page.text());
    }
  }
}
