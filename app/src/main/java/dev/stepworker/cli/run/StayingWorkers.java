package dev.stepworker.cli.run;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.internal.supervise.SettingsWatch;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.internal.supervise.StayingWorker;
import dev.stepworker.model.TickOptions;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;

/**
 * The workers of a staying process: one with the current settings, and those with earlier ones that
 * still finish their calls. Only {@link #stop} may be called by another thread.
 */
final class StayingWorkers implements StayingWorker.Listener {
  private final CommandSession session;
  private final TickOptions options;
  private final StayingRole role;
  private final StayingFailures failures;
  private final Consumer<String> news;
  private final SettingsWatch settings;
  private final List<StayingWorker> running = new CopyOnWriteArrayList<>();
  private volatile boolean stopped;
  private boolean awaitsSettings;
  private boolean toldOfBrokenSettings;
  private boolean stuck;
  private int exitCode = ExitCode.OK;

  /** {@code news} hears what is worth a line in a log, but no mail. */
  StayingWorkers(
      CommandSession session,
      TickOptions options,
      StayingRole role,
      StayingFailures failures,
      Consumer<String> news) {
    this.session = session;
    this.options = options;
    this.role = role;
    this.failures = failures;
    this.news = news;
    settings = new SettingsWatch(session.home());
  }

  /** Starts the first worker. Broken settings end the process, as they end a tick. */
  void start() {
    try {
      add(session.anotherWorker());
    } catch (BadInputException e) {
      exitCode = failures.tell(e);
    }
  }

  /**
   * Replaces the worker if the settings or secrets were edited, and gives whether it has. While
   * they are broken no worker starts anything, since the edit may be meant to revoke a secret or to
   * leave a database.
   */
  boolean followSettings() {
    boolean edited = settings.takeEdit();
    if (!edited && (!awaitsSettings || settings.isBeingEdited())) {
      return false;
    }
    retire();
    boolean wasBroken = awaitsSettings;
    awaitsSettings = true;
    Worker worker;
    try {
      worker = session.anotherWorker();
    } catch (BadInputException e) {
      if (!settings.isBeingEdited()) {
        failures.tell(e);
        toldOfBrokenSettings = true;
      }
      return false;
    }
    if (settings.isBeingEdited()) {
      // It may have read half of that edit.
      session.close(worker);
      return false;
    }
    awaitsSettings = false;
    if (wasBroken) {
      failures.forget();
    }
    if (toldOfBrokenSettings) {
      toldOfBrokenSettings = false;
      news.accept("the settings and secrets can be read again, so work goes on");
    }
    add(worker);
    return true;
  }

  private void add(Worker worker) {
    running.add(StayingWorker.start(worker, options, this));
    if (stopped) {
      worker.stop();
    }
  }

  /** Takes note of what became of the workers, and closes those that have ended. */
  void review() {
    for (StayingWorker staying : List.copyOf(running)) {
      boolean ended = staying.hasEnded();
      Throwable fatal = staying.fatalFailure();
      if (fatal != null && exitCode == ExitCode.OK) {
        exitCode = failures.tell(fatal);
      }
      stuck |= staying.hasStuckCall();
      if (ended) {
        running.remove(staying);
        if (staying.hasStuckCall()) {
          session.keepOpen();
        } else {
          session.close(staying.worker());
        }
      }
    }
  }

  boolean hasStuckCall() {
    return stuck;
  }

  boolean needRelief() {
    return running.stream().anyMatch(StayingWorker::needsRelief);
  }

  boolean haveEnded() {
    return running.isEmpty();
  }

  /** Other than {@link ExitCode#OK} once there was a failure that ends the process. */
  int exitCode() {
    return exitCode;
  }

  /** Lets the running calls finish, however long they take. */
  void retire() {
    running.forEach(StayingWorker::retire);
  }

  /** Ends the running calls as a signal ends a tick's. */
  void stop() {
    stopped = true;
    running.forEach(staying -> staying.worker().stop());
  }

  @Override
  public void tickRecorded() {
    role.noteTick();
    failures.tickRecorded();
  }

  @Override
  public void tickFailed(RuntimeException failure) {
    failures.tell(failure);
  }

  @Override
  public void runsAlone(long jobId) {
    news.accept(
        "job "
            + jobId
            + " runs alone after its worker died, so this process starts no other job until that"
            + " turn ends; to start them now: worker run-next");
  }
}
