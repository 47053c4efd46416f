package dev.stepworker.internal.steps;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A script's processes: its shell, and all in the session that the shell leads. A session also
 * covers the groups that programs such as {@code timeout} make.
 */
public final class ProcessGroup {
  /** The file in a call's folder that identifies the group to a later tick. */
  private static final String RECORD = "group";

  public static final Duration TERM_GRACE = Duration.ofSeconds(5);
  private static final Duration KILL_GRACE = Duration.ofSeconds(5);

  /** Too short for Linux to hand out all process ids and begin again. */
  private static final Duration BRIEF = Duration.ofMillis(200);

  private static final int MOST_IDS_TO_CHECK = 64;

  private final long leader;

  /** When the leader started, in the units of {@link ProcFs.Stat}. */
  private final long started;

  private @Nullable String recordText;
  private long scriptBeganAt;
  private long lastPidBeforeScript;

  private ProcessGroup(long leader, long started) {
    this.leader = leader;
    this.started = started;
  }

  static ProcessGroup of(long leader) {
    return new ProcessGroup(
        leader,
        ProcFs.stat(leader)
            .orElseThrow(
                () ->
                    new WorkerException(
                        "cannot see the script's process in /proc, so it could never be stopped:"
                            + " scripts need Linux with /proc mounted"))
            .started());
  }

  /**
   * Notes the group in the call's folder, before each script that it runs. No sync is needed: a
   * power cut ends the group too.
   */
  void record(Path folder) throws IOException {
    // A new shell may have started processes already, through BASH_ENV.
    lastPidBeforeScript = recordText == null ? leader : ProcFs.lastPid();
    scriptBeganAt = System.nanoTime();
    if (recordText == null) {
      // It has a fixed width, so that overwriting it leaves nothing of the old one.
      recordText = String.format(Locale.ROOT, "%010d %020d %s", leader, started, ProcFs.bootId());
    }
    // The home's owner must be able to read the record after a tick run by root has died.
    Path record = folder.resolve(RECORD);
    CallFiles.overwrite(record.toFile().exists() ? record : PrivateFiles.file(record), recordText);
  }

  /**
   * Ends what is left of the script that a dead worker ran in this folder.
   *
   * @return false if some of it lives on
   */
  public static boolean endRecorded(Path folder, Duration grace) {
    String[] record;
    try {
      record = Files.readString(folder.resolve(RECORD)).split(" ", -1);
    } catch (IOException e) {
      return e instanceof NoSuchFileException;
    }
    // An incomplete record means that the script was never allowed to start.
    if (record.length != 3 || !record[2].equals(ProcFs.bootId())) {
      return true;
    }
    ProcessGroup group = new ProcessGroup(Long.parseLong(record[0]), Long.parseLong(record[1]));
    return !group.isSameGroup(folder) || group.endAll(grace);
  }

  /** Differs between machines, and after each restart of one. */
  public static String bootId() {
    return ProcFs.bootId();
  }

  /**
   * Whether the leader's process id still belongs to the recorded script. Another process may have
   * got that id since, and may have left a session of its own behind.
   */
  private boolean isSameGroup(Path folder) {
    Optional<ProcFs.Stat> stat = ProcFs.stat(leader);
    if (stat.isPresent()) {
      return stat.get().started() == started;
    }
    String mark = "WORKER_OUTPUT=" + folder + "/";
    return members(ProcFs.all()).stream().anyMatch(pid -> ProcFs.environment(pid).contains(mark));
  }

  /** False in the first moments, until the shell leads its session. */
  boolean leadsItsSession() {
    return ProcFs.stat(leader).filter(stat -> stat.session() == leader).isPresent();
  }

  /** Sends TERM, then KILL after 5 seconds, and waits until all are gone. */
  boolean end() {
    return endAll(TERM_GRACE);
  }

  /**
   * Whether it is sure that the script has left no process in the session, and none that prints
   * where a living leader does. Linux hands out ids in order, so after a brief script only a few
   * need to be looked at. After any other, the answer is no.
   */
  boolean hasOnlyItsLeader() {
    long seen = lastPidBeforeScript;
    if (seen < 0 || System.nanoTime() - scriptBeganAt > BRIEF.toNanos()) {
      return false;
    }
    // A child may fork and go while the others are looked at, so this goes on until none is new.
    for (long last = ProcFs.lastPid(); last != seen; last = ProcFs.lastPid()) {
      if (last < seen || last - lastPidBeforeScript >= MOST_IDS_TO_CHECK) {
        return false;
      }
      while (seen < last) {
        if (isLeftBehind(++seen)) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean isLeftBehind(long pid) {
    Optional<ProcFs.Stat> stat = ProcFs.stat(pid).filter(ProcFs.Stat::alive);
    if (stat.isEmpty() || stat.get().session() == leader) {
      return stat.isPresent();
    }
    // A daemon of the script is in a session that began after the script did.
    if (stat.get().session() <= lastPidBeforeScript) {
      return false;
    }
    String pipe = ProcFs.target(leader, 1);
    return !pipe.isEmpty() && ProcFs.mayHaveOpen(pid, pipe);
  }

  private boolean endAll(Duration grace) {
    List<Long> members = members(ProcFs.all());
    if (members.isEmpty()) {
      return true;
    }
    members.forEach(pid -> ProcessHandle.of(pid).ifPresent(ProcessHandle::destroy));
    long termedAt = System.nanoTime();
    for (members = members(ProcFs.all()); !members.isEmpty(); members = members(ProcFs.all())) {
      long waited = System.nanoTime() - termedAt;
      if (waited > grace.plus(KILL_GRACE).toNanos()) {
        return false;
      }
      if (waited > grace.toNanos()) {
        members.forEach(pid -> ProcessHandle.of(pid).ifPresent(ProcessHandle::destroyForcibly));
      }
      // A pending interrupt would turn the pause into a busy loop; the call is ending anyway.
      Thread.interrupted();
      LockSupport.parkNanos(Math.min(50_000_000, 1_000_000 + waited / 4));
    }
    return true;
  }

  /** The leader comes first, so that it cannot start its next command when a child dies. */
  private List<Long> members(long[] candidates) {
    List<Long> members = new ArrayList<>();
    for (long pid : candidates) {
      Optional<ProcFs.Stat> stat = ProcFs.stat(pid);
      if (stat.isPresent() && stat.get().alive() && stat.get().session() == leader) {
        members.add(pid == leader ? 0 : members.size(), pid);
      }
    }
    return members;
  }
}
