package dev.stepworker.internal.engine.core;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.job.JobLogs;
import dev.stepworker.internal.value.Times;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A running job's output on its way to the store, bounded in memory. Thread-safe. */
public final class JobLog {
  private static final int CHUNK_CHARS = 8192;

  private final EngineContext context;
  private final StringBuilder open = new StringBuilder();
  private final List<JobLogs.Chunk> head = new ArrayList<>();
  private final Deque<JobLogs.Chunk> tail = new ArrayDeque<>();
  private long headBytes;
  private long tailBytes;
  private boolean midLine;
  private @Nullable String heading;
  private String step = JobLogs.NO_STEP;

  /** The step of the text in {@link #open}. A chunk never holds the text of two. */
  private String openStep = JobLogs.NO_STEP;

  /** Where a call's own log sends what comes after its end, such as a callback's lines. */
  private @Nullable JobLog successor;

  public JobLog(EngineContext context) {
    this.context = context;
  }

  /** Adds a line of the worker's own to the stored log of a job, outside any turn of it. */
  public static void storeNote(EngineContext context, Tx tx, long jobId, String text) {
    storeNote(context, tx, jobId, JobLogs.NO_STEP, text);
  }

  /** The same for a line that is about a step. */
  public static void storeNote(EngineContext context, Tx tx, long jobId, String step, String text) {
    tx.logs().append(jobId, List.of(chunk(step, note(context, text))));
  }

  /** The worker's own line in a log. */
  private static String note(EngineContext context, String text) {
    return "--- " + Times.local(context.now(), context.settings().zone()) + " " + text + "\n";
  }

  private static JobLogs.Chunk chunk(String step, String text) {
    return new JobLogs.Chunk(0, step, text, text.getBytes(UTF_8).length);
  }

  /** What is added from now on belongs to this step. */
  public synchronized void enterStep(String name) {
    step = name;
  }

  public synchronized String step() {
    return step;
  }

  /** The title heads the step's output, if it has any. */
  public synchronized void beginStep(String title) {
    heading = title;
  }

  /**
   * Takes a call's output, which is masked already. The call names its step, since its callbacks
   * may write once the job has gone on to the next.
   */
  public synchronized void addOutput(String ofStep, String text) {
    if (successor != null) {
      successor.addOutput(ofStep, text);
      return;
    }
    if (heading != null && ofStep.equals(step)) {
      append(step, note(context, heading));
      heading = null;
    }
    append(ofStep, text);
  }

  /** Takes over all the output of a call that has had a log of its own, under this heading. */
  public void addWhole(Supplier<String> title, JobLog own) {
    List<JobLogs.Chunk> chunks;
    synchronized (own) {
      chunks = own.drain();
      own.successor = this;
    }
    if (!chunks.isEmpty()) {
      synchronized (this) {
        addNote(title.get());
        // The chunks stay as they are if one follows a gap. Otherwise many items share a chunk.
        if (chunks.size() == 1) {
          append(step, chunks.get(0).text());
        } else {
          seal();
          chunks.forEach(this::keep);
        }
      }
    }
  }

  public synchronized void endLine() {
    if (midLine) {
      append(openStep, "\n");
    }
  }

  public synchronized void addNote(String text) {
    endLine();
    append(step, note(context, text));
  }

  public synchronized boolean isEmpty() {
    return open.isEmpty() && head.isEmpty() && tail.isEmpty();
  }

  public synchronized List<JobLogs.Chunk> drain() {
    seal();
    List<JobLogs.Chunk> chunks = new ArrayList<>(head);
    chunks.addAll(tail);
    head.clear();
    tail.clear();
    headBytes = 0;
    tailBytes = 0;
    return chunks;
  }

  /** Takes back what {@link #drain} gave, when storing it failed. */
  public synchronized void putBack(List<JobLogs.Chunk> chunks) {
    List<JobLogs.Chunk> newer = drain();
    chunks.forEach(this::keep);
    newer.forEach(this::keep);
  }

  private void append(String ofStep, String text) {
    if (!ofStep.equals(openStep)) {
      seal();
      openStep = ofStep;
    }
    for (int at = 0; at < text.length(); ) {
      int end = Math.min(text.length(), at + CHUNK_CHARS);
      if (end < text.length() && Character.isLowSurrogate(text.charAt(end))) {
        end++;
      }
      open.append(text, at, end);
      at = end;
      if (open.length() >= CHUNK_CHARS) {
        seal();
      }
    }
    midLine = !text.endsWith("\n");
  }

  private void seal() {
    if (!open.isEmpty()) {
      keep(chunk(openStep, open.toString()));
      open.setLength(0);
    }
  }

  /** Drops from the middle what the store would drop anyway. */
  private void keep(JobLogs.Chunk chunk) {
    if (headBytes < JobLogs.KEPT) {
      head.add(chunk);
      headBytes += chunk.bytes();
      return;
    }
    tail.add(chunk);
    tailBytes += chunk.bytes();
    while (tailBytes - tail.getFirst().bytes() >= JobLogs.KEPT) {
      JobLogs.Chunk dropped = tail.removeFirst();
      JobLogs.Chunk next = tail.removeFirst();
      tail.addFirst(
          new JobLogs.Chunk(
              dropped.skipped() + dropped.bytes() + next.skipped(),
              next.step(),
              next.text(),
              next.bytes()));
      tailBytes -= dropped.bytes();
    }
  }
}
