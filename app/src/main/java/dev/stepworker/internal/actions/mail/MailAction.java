package dev.stepworker.internal.actions.mail;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import dev.stepworker.internal.actions.parameter.Escaping;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.steps.StepContext;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The {@code mail} action. This class names no class of the mail library, so that the library loads
 * only when a mail is sent.
 */
public final class MailAction implements Action, Escaping {
  @Override
  public String name() {
    return "mail";
  }

  @Override
  public String label() {
    return "Send a mail";
  }

  @Override
  public String group() {
    return "Network";
  }

  @Override
  public String description() {
    return "Sends text, HTML or both through the server of the mail setting.";
  }

  @Override
  public List<Field> parameters() {
    return List.of(
        addresses("to", "To"),
        addresses("cc", "Cc").optional(),
        addresses("bcc", "Bcc").optional(),
        Field.of("from", FieldType.STRING).label("From").optional(),
        addresses("reply-to", "Reply to").optional(),
        Field.of("subject", FieldType.STRING).label("Subject"),
        Field.of("text", FieldType.STRING).label("Text").optional(),
        Field.of("html", FieldType.STRING).label("HTML").optional(),
        Field.of("template", FieldType.PATH)
            .label("Template")
            .description("A .txt or .html file, or their name without the ending for both")
            .optional());
  }

  private static Field addresses(String name, String label) {
    return Field.of(name, FieldType.JSON).label(label).description("An address, or a list of them");
  }

  @Override
  public boolean seesSecrets() {
    return true;
  }

  @Override
  public String escapedParameter() {
    return "html";
  }

  @Override
  public String expand(
      String template, Scope scope, Map<String, @Nullable Object> others, Consumer<String> log) {
    return Templates.text(template, scope, (before, value) -> MailBody.escape(value));
  }

  @Override
  public Outcome run(Job job, Use use) {
    StepContext context = (StepContext) job;
    MailServer server = context.settings().mail();
    if (server == null) {
      throw new BadInputException(
          "there is no mail server: add 'mail: {host: smtp.example.com, from: you@example.com}' to"
              + " worker.yaml");
    }
    try {
      new SmtpSender(server, context).send(use.parameters().toMap());
      return Outcome.done();
    } catch (PermanentFailure e) {
      return Outcome.fail(requireNonNull(e.getMessage()));
    }
  }
}
