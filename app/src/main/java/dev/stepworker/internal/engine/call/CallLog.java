package dev.stepworker.internal.engine.call;

import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.engine.core.JobLog;

/** One call's output on its way into the job's log, with secrets masked. Thread-safe. */
final class CallLog {
  private static final int LAST_LINE_CHARS = 300;

  private final Secrets secrets;
  private final JobLog log;
  private final String step;
  private String heldBack = "";
  private String recent = "";
  private boolean over;

  CallLog(Secrets secrets, JobLog log) {
    this.secrets = secrets;
    this.log = log;
    step = log.step();
  }

  /** Takes text that may end in the middle of a line, or of a secret. */
  synchronized void write(String text) {
    String all = heldBack + text;
    int settled = over ? all.length() : secrets.settledLength(all);
    if (!over && settled > 0 && Character.isHighSurrogate(all.charAt(settled - 1))) {
      settled--;
    }
    heldBack = all.substring(settled);
    output(all.substring(0, settled));
  }

  /** The last line that is not blank; empty if there is none. */
  synchronized String lastLine() {
    flush();
    String text = recent.strip();
    return text.substring(Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);
  }

  /** What a checkpoint's callback logs after this is not held back. */
  synchronized void finish() {
    flush();
    over = true;
  }

  /** Ends the line, so that what follows begins a new one. */
  synchronized void flush() {
    output(heldBack);
    heldBack = "";
    log.endLine();
  }

  private void output(String raw) {
    if (!raw.isEmpty()) {
      String text = secrets.mask(raw).replace('\0', '\uFFFD');
      String joined = text.length() < LAST_LINE_CHARS ? recent + text : text;
      recent = joined.substring(Math.max(0, joined.length() - LAST_LINE_CHARS));
      log.addOutput(step, text);
    }
  }
}
