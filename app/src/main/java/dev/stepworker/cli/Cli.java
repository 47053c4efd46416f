package dev.stepworker.cli;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.Subcommand;
import dev.stepworker.cli.log.LogFile;
import dev.stepworker.cli.run.RunNextCommand;
import dev.stepworker.cli.terminal.ProcessEnvironment;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;

/** Runs one command line, and turns whatever goes wrong into a message and an exit code. */
public final class Cli {
  private Cli() {}

  public static int run(ProcessEnvironment process, String... args) {
    int code = parseAndRun(process, args);
    process.out().print("");
    Optional<String> loss = process.out().loss();
    if (loss.isPresent()) {
      process.err().line("worker: the output could not be written: " + loss.get());
      return code == ExitCode.OK ? ExitCode.FAILED : code;
    }
    return code;
  }

  private static int parseAndRun(ProcessEnvironment process, String[] args) {
    List<String> words = new ArrayList<>(List.of(args));
    RunNextCommand tick = Parsers.plainTick(words);
    if (tick != null) {
      return run(tick, new CommandSession(process, tick.home, tick.database));
    }
    CommandLine parser = Parsers.take(words);
    ParseResult parsed;
    try {
      parsed = parser.parseArgs(words.toArray(new String[0]));
    } catch (ParameterException e) {
      process.err().lines(new UsageError(e, words).lines());
      return ExitCode.USAGE;
    }
    if (parsed.isVersionHelpRequested()) {
      process
          .out()
          .line(
              "worker "
                  + requireNonNullElse(
                      Cli.class.getPackage().getImplementationVersion(), "(not packaged)"));
      return ExitCode.OK;
    }
    if (parsed.isUsageHelpRequested()) {
      CommandLine topic =
          parsed.hasSubcommand() ? parsed.subcommand().commandSpec().commandLine() : parser;
      process
          .out()
          .print(topic.getUsageMessage(new Screen(process).hasColour() ? Ansi.ON : Ansi.OFF));
      return ExitCode.OK;
    }
    if (parser.getCommand() instanceof Subcommand command) {
      return run(command, new CommandSession(process, command.home, command.database));
    }
    process.err().print(parser.getUsageMessage(Ansi.OFF));
    return ExitCode.USAGE;
  }

  private static int run(Subcommand command, CommandSession session) {
    try (session) {
      return command.run(session);
    } catch (BadInputException e) {
      session.complain(Texts.cause(e));
      return ExitCode.USAGE;
    } catch (WorkerException e) {
      if (e.getCause() != null) {
        LoggerFactory.getLogger(Cli.class).warn("The command failed", e);
      }
      session.complain(Texts.cause(e));
      return e instanceof UnavailableException ? ExitCode.UNAVAILABLE : ExitCode.FAILED;
    } catch (IOException | RuntimeException | Error e) {
      LoggerFactory.getLogger(Cli.class).error("The command failed", e);
      session.complain(Texts.cause(e) + LogFile.whereToLook());
      return ExitCode.FAILED;
    }
  }
}
