package dev.stepworker.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.store.JobLogs;
import dev.stepworker.internal.value.Times;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A running job's output on its way to the store: masked, and bounded in memory. Thread-safe. */
final class JobLog {
  private static final int CHUNK_CHARS = 8192;
  private static final int LAST_LINE_CHARS = 300;

  private final EngineContext context;
  private final StringBuilder open = new StringBuilder();
  private final List<JobLogs.Chunk> head = new ArrayList<>();
  private final Deque<JobLogs.Chunk> tail = new ArrayDeque<>();
  private long headBytes;
  private long tailBytes;
  private String heldBack = "";
  private String recent = "";
  private boolean midLine;
  private @Nullable String heading;

  JobLog(EngineContext context) {
    this.context = context;
  }

  /** The worker's own line in a log. */
  static String note(EngineContext context, String text) {
    return "--- " + Times.local(context.now(), context.settings().zone()) + " " + text + "\n";
  }

  static JobLogs.Chunk chunk(long skipped, String text) {
    return new JobLogs.Chunk(skipped, text, text.getBytes(UTF_8).length);
  }

  /** The step's name heads its output, if it has any. */
  synchronized void beginStep(String name) {
    heading = "step " + name;
  }

  synchronized void beginCall() {
    recent = "";
  }

  /** Takes text that may end in the middle of a line, or of a secret. */
  synchronized void write(String text) {
    String all = heldBack + text;
    int settled = context.secrets().settledLength(all);
    if (settled > 0 && Character.isHighSurrogate(all.charAt(settled - 1))) {
      settled--;
    }
    heldBack = all.substring(settled);
    output(all.substring(0, settled));
  }

  /** Lets out what was held back, and ends the line. */
  synchronized void endCall() {
    output(heldBack);
    heldBack = "";
    if (midLine) {
      append("\n");
    }
  }

  synchronized void addNote(String text) {
    endCall();
    append(note(context, text));
  }

  synchronized String lastLine() {
    endCall();
    String text = recent.strip();
    return text.substring(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
  }

  synchronized boolean isEmpty() {
    return open.isEmpty() && head.isEmpty() && tail.isEmpty();
  }

  synchronized List<JobLogs.Chunk> drain() {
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
  synchronized void putBack(List<JobLogs.Chunk> chunks) {
    List<JobLogs.Chunk> newer = drain();
    chunks.forEach(this::keep);
    newer.forEach(this::keep);
  }

  private void output(String raw) {
    if (raw.isEmpty()) {
      return;
    }
    if (heading != null) {
      append(note(context, heading));
      heading = null;
    }
    String text = context.secrets().mask(raw).replace('\0', '\uFFFD');
    String joined = text.length() < LAST_LINE_CHARS ? recent + text : text;
    recent = joined.substring(Math.max(0, joined.length() - LAST_LINE_CHARS));
    append(text);
  }

  private void append(String text) {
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
      keep(chunk(0, open.toString()));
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
              dropped.skipped() + dropped.bytes() + next.skipped(), next.text(), next.bytes()));
      tailBytes -= dropped.bytes();
    }
  }
}
