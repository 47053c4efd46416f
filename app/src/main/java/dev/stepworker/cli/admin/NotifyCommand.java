package dev.stepworker.cli.admin;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.command.CommandSession;
import dev.stepworker.cli.command.ExitCode;
import dev.stepworker.cli.command.ShowingCommand;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.Delivery;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(description = "Send a sample alert now on each channel, and say whether it went out.")
public final class NotifyCommand extends ShowingCommand {
  @Parameters(index = "0", paramLabel = "test", description = "Send the sample.")
  String action = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "WORKFLOW",
      description = "Use this workflow's channels. Default: those of worker.yaml.")
  @Nullable String workflow;

  @Override
  public int run(CommandSession session) {
    if (!action.equals("test")) {
      throw new BadInputException(
          Texts.quote(action) + " is not an action: use '" + session.suggest("notify test") + "'");
    }
    Worker worker = session.stoppableWorker(() -> {});
    List<Delivery> deliveries =
        workflow == null ? worker.testNotify() : worker.testNotify(workflow);
    if (json) {
      session
          .out()
          .json(
              deliveries.stream()
                  .map(
                      each ->
                          new JsonObject()
                              .put("channel", each.channel())
                              .put("error", each.error())
                              .map())
                  .toList());
    } else {
      for (Delivery each : deliveries) {
        session
            .out()
            .line(
                each.channel()
                    + (each.error() == null
                        ? ": sent"
                        : ": failed: " + TerminalText.safe(each.error())));
      }
    }
    return deliveries.stream().allMatch(each -> each.error() == null)
        ? ExitCode.OK
        : ExitCode.FAILED;
  }
}
