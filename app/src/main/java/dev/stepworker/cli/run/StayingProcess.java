package dev.stepworker.cli.run;

import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Poller;
import dev.stepworker.internal.supervise.Installation;
import dev.stepworker.internal.supervise.StayingNote;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.model.TickOptions;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** The life of a {@code run-next --stay} process that has taken the {@link StayingRole}. */
final class StayingProcess {
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(500);
  private static final Duration WHILE_FINISHING = Duration.ofMillis(50);
  private static final String TAKEN_OVER = "another process has taken over";

  private final CommandSession session;
  private final TickPrinter printer;
  private final StayingRole role;
  private final StayingNote note;
  private final StayingFailures failures;
  private final StayingWorkers workers;
  private final Installation installation = Installation.ofThisProcess();
  private final Poller poller = new Poller();

  StayingProcess(
      CommandSession session,
      TickOptions options,
      TickPrinter printer,
      StayingRole role,
      StayingNote note) {
    this.session = session;
    this.printer = printer;
    this.role = role;
    this.note = note;
    failures = new StayingFailures(session, printer);
    workers = new StayingWorkers(session, options, role, failures, this::tellUnlessUnderCron);
  }

  /** Cron would mail the line, and the process would have to exit for that. */
  private void tellUnlessUnderCron(String line) {
    if (!note.underCron()) {
      printer.notice(line);
    }
  }

  /** Gives the exit code. */
  int run() {
    session.process().onStop().accept(this::onSignal);
    // BusyBox's crond has stopped listening long before, so there the next tick prints the notices.
    boolean mailWaitsForExit = note.underCron() && !UnsentNotices.outlivesCron();
    try (CronMail mail = new CronMail(session.process(), mailWaitsForExit)) {
      stay(mail);
    } finally {
      // First, so that a successor need not wait for the last calls.
      role.release();
      finishCalls();
    }
    failures.ticksEnded();
    return workers.exitCode();
  }

  private void stay(CronMail mail) {
    workers.start();
    if (workers.exitCode() == ExitCode.OK) {
      printer.say("Staying for new work. Ctrl-C stops it.");
    }
    while (workers.exitCode() == ExitCode.OK && poller.sleep(BETWEEN_LOOKS)) {
      workers.review();
      Optional<String> reason = reasonToEnd(mail);
      if (reason.isPresent()) {
        role.release();
        workers.retire();
        String line = "Exiting after the running calls, since " + reason.get() + ".";
        LoggerFactory.getLogger(StayingProcess.class).info(line);
        printer.say(line);
        return;
      }
      if (workers.followSettings()) {
        printer.say("The settings and secrets were read again.");
      }
    }
  }

  private Optional<String> reasonToEnd(CronMail mail) {
    if (workers.hasStuckCall()) {
      return Optional.of("a call is stuck");
    }
    if (installation.hasChanged()) {
      return Optional.of("the installation has changed");
    }
    if (role.wasTakenAway()) {
      return Optional.of(
          role.isHeldByAnother()
              ? TAKEN_OVER
              : "its cron line has changed, or its file in state/ was removed");
    }
    if (mail.isOverdue()) {
      return Optional.of("cron has output to mail");
    }
    if (mail.isWaiting() || workers.needRelief()) {
      // This process goes on working meanwhile, so that no job waits for the successor.
      role.offer();
      return Optional.empty();
    }
    return role.take(note) ? Optional.empty() : Optional.of(TAKEN_OVER);
  }

  private void finishCalls() {
    workers.retire();
    Poller pause = new Poller();
    do {
      workers.review();
    } while (!workers.haveEnded() && pause.sleep(WHILE_FINISHING));
  }

  private void onSignal() {
    printer.stopping();
    poller.end();
    role.release();
    workers.stop();
  }
}
