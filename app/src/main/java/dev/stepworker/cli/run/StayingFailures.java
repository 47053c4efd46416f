package dev.stepworker.cli.run;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.log.LogFile;
import dev.stepworker.internal.value.Texts;
import org.slf4j.LoggerFactory;

/** Tells once of each failure of a staying process, however often it or its successors meet it. */
final class StayingFailures {
  private final CommandSession session;
  private final TickPrinter printer;
  private final LastFailure last;
  private String told = "";
  private int ticksSinceFailure;

  StayingFailures(CommandSession session, TickPrinter printer) {
    this.session = session;
    this.printer = printer;
    last = new LastFailure(session.home());
  }

  /** Gives the exit code for a process that this failure ends. */
  synchronized int tell(Throwable failure) {
    ticksSinceFailure = 0;
    String cause = session.mask(Texts.cause(failure));
    if (!cause.equals(told) && (last.isNew(cause) || printer.talks())) {
      boolean expected = failure instanceof WorkerException;
      if (!expected || failure.getCause() != null) {
        LoggerFactory.getLogger(StayingFailures.class).warn("A tick failed", failure);
      }
      printer.notice(expected ? cause : cause + LogFile.whereToLook());
    }
    told = cause;
    return failure instanceof BadInputException ? ExitCode.USAGE : ExitCode.FAILED;
  }

  /** A tick is recorded as it begins, so only the next one shows that it went well. */
  synchronized void tickRecorded() {
    if (++ticksSinceFailure == 2) {
      forget();
    }
  }

  /** Call it when the process ends, which also shows that its last tick went well. */
  synchronized void ticksEnded() {
    if (ticksSinceFailure == 1) {
      forget();
    }
  }

  /** Makes the last failure news again. */
  synchronized void forget() {
    told = "";
    last.clear();
  }
}
