package dev.stepworker.internal.actions;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.steps.StepContext;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Hands a mail to the server, and judges its answer. */
final class Smtp {
  private static final Pattern PERMANENT = Pattern.compile("(^|response: )5\\d\\d\\b");

  private final MailServer server;

  Smtp(MailServer server) {
    this.server = server;
  }

  void send(Map<String, @Nullable Object> with, StepContext context) throws Refusal {
    Session session = Session.getInstance(properties());
    try {
      Letter letter = new Letter(session, with, server.from(), context);
      Transport transport = session.getTransport("smtp");
      try {
        transport.connect(server.host(), server.port(), server.user(), server.password());
        transport.sendMessage(letter, letter.getAllRecipients());
      } finally {
        close(transport);
      }
    } catch (MessagingException e) {
      List<String> reasons = reasons(e);
      String error =
          "mail through "
              + server.host()
              + ":"
              + server.port()
              + " failed: "
              + context.mask(String.join(": ", reasons));
      if (reasons.stream().anyMatch(reason -> PERMANENT.matcher(reason).find())) {
        throw new Refusal(error);
      }
      throw new WorkerException(error);
    }
  }

  private Properties properties() {
    boolean starttls = server.security() == MailServer.Security.STARTTLS;
    Properties properties = new Properties();
    Map.of(
            "starttls.enable",
            starttls,
            "starttls.required",
            starttls,
            "ssl.enable",
            server.security() == MailServer.Security.TLS,
            "ssl.checkserveridentity",
            true,
            "auth",
            server.user() != null,
            "connectiontimeout",
            30_000,
            "timeout",
            120_000,
            "quitwait",
            false,
            "socketFactory.fallback",
            false)
        .forEach(
            (name, value) -> properties.setProperty("mail.smtp." + name, String.valueOf(value)));
    properties.put("mail.smtp.socketFactory", new InterruptibleSockets());
    return properties;
  }

  /** A failed goodbye must not have a delivered mail sent again. */
  private static void close(Transport transport) {
    try {
      transport.close();
    } catch (MessagingException e) {
      LoggerFactory.getLogger(Smtp.class).debug("the mail server hung up before QUIT");
    }
  }

  /** The server's replies are the messages of the exception and its causes. */
  private static List<String> reasons(Throwable error) {
    List<String> reasons = new ArrayList<>();
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      String reason = requireNonNullElse(cause.getMessage(), cause.toString()).strip();
      if (reasons.stream().noneMatch(earlier -> earlier.contains(reason))) {
        reasons.add(reason);
      }
    }
    return reasons;
  }
}
