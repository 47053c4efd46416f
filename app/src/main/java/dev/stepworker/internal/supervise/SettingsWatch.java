package dev.stepworker.internal.supervise;

import dev.stepworker.internal.home.load.FolderSnapshot;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Notices edits to the files that a worker reads only when it is opened. */
public final class SettingsWatch {
  private static final List<String> FILES = List.of("worker.yaml", "worker.yml", "secrets.env");

  /**
   * An editor may empty or remove a file before it writes the new text, and such a home is valid:
   * it has the default database.
   */
  private static final Duration SETTLING = Duration.ofMillis(400);

  private final Path home;
  private String inUse;
  private String seen;
  private long seenAt;

  /** Make it before the first worker is opened, so that no edit falls between the two. */
  public SettingsWatch(Path home) {
    this.home = home;
    inUse = stamp();
    seen = inUse;
  }

  /** True once for each edit, when the files have stayed as they are for a moment. */
  public boolean takeEdit() {
    String now = stamp();
    if (!now.equals(seen)) {
      seen = now;
      seenAt = System.nanoTime();
    }
    if (now.equals(inUse) || System.nanoTime() - seenAt < SETTLING.toNanos()) {
      return false;
    }
    inUse = now;
    return true;
  }

  /** Whether the files have changed since the last edit that was taken. */
  public boolean isBeingEdited() {
    return !stamp().equals(inUse);
  }

  private String stamp() {
    StringBuilder stamp = new StringBuilder();
    FILES.forEach(name -> stamp.append(FolderSnapshot.stamp(home.resolve(name))));
    return stamp.toString();
  }
}
