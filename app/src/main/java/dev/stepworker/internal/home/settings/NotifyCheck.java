package dev.stepworker.internal.home.settings;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Notify;
import dev.stepworker.internal.actions.http.Url;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.config.AlertSettings;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Checks of {@code notify} that the settings and workflows share. Each throws {@link
 * BadInputException}, and never quotes what an expression gave, since that may be a secret.
 */
public final class NotifyCheck {
  /** Every command reads the settings, and the mail library's own parser is slow to load. */
  private static final Pattern ADDRESS =
      Pattern.compile("[^\\s<>@,;]+@[^\\s<>@,;]+|[^<>@\\r\\n]*<[^\\s<>@,;]+@[^\\s<>@,;]+>");

  private NotifyCheck() {}

  public static void address(String template, Secrets secrets) {
    if (!ADDRESS.matcher(SecretTemplates.expand(template, secrets).strip()).matches()) {
      throw new BadInputException(
          Texts.quote(template)
              + " is not one mail address: write it like ops@example.com, and several as a list");
    }
  }

  /** The error calls the URL {@code what}. */
  public static void url(String what, String template, Secrets secrets) {
    url(what, SecretTemplates.expand(template, secrets));
  }

  static void url(String what, String text) {
    try {
      Url.parse(what, null, text);
    } catch (PermanentFailure e) {
      throw new BadInputException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Refuses a {@code notify} whose messages could reach nobody. */
  public static void channels(Notify own, Notify inherited, @Nullable MailServer server) {
    AlertSettings merged = AlertSettings.merge(own, inherited);
    boolean off = own.occasions().filter(List::isEmpty).isPresent();
    if (!off && merged.channels().isEmpty()) {
      throw new BadInputException(
          "there is no channel: add 'mail', 'webhook' or 'run', or write 'notify: false'");
    }
    if (own.mail().orElse(List.of()).isEmpty()) {
      return;
    }
    if (server == null) {
      throw new BadInputException(
          "'mail' needs a mail server: add 'mail: {host: smtp.example.com, from: you@example.com}'"
              + " at the top level of worker.yaml");
    }
    if (server.from() == null) {
      throw new BadInputException(
          "'mail' needs a sender: add 'from' to the mail server in worker.yaml");
    }
  }
}
