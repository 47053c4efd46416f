package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.actions.network.TrustedAuthorities;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.steps.StepContext;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Hands a mail to the server, in parts if it has too many recipients, and judges the answer. */
final class SmtpSender {
  private static final Pattern PERMANENT = Pattern.compile("(^|response: )5\\d\\d\\b");

  private final MailServer server;
  private final StepContext context;

  /** The recipients who do not have the mail yet. */
  private final List<String> waiting = new ArrayList<>();

  private int recipients;

  SmtpSender(MailServer server, StepContext context) {
    this.server = server;
    this.context = context;
  }

  void send(Map<String, @Nullable Object> with) throws PermanentFailure {
    try {
      MailMessage mail = new MailMessage(with, server.from(), context);
      recipients = mail.recipients().size();
      Set<String> served = recipients > 1 ? context.partsDone() : Set.of();
      mail.recipients().stream().filter(each -> !served.contains(hash(each))).forEach(waiting::add);
      deliver(mail, Session.getInstance(properties()));
    } catch (MessagingException | IOException e) {
      List<String> reasons = reasons(e);
      if (reasons.stream().anyMatch(reason -> PERMANENT.matcher(reason).find())) {
        throw new PermanentFailure(error(reasons));
      }
      TrustedAuthorities.advice(e).ifPresent(advice -> reasons.add(0, advice));
      throw new WorkerException(error(reasons));
    }
  }

  /**
   * Every recipient is offered before any gets the mail, so that one who is refused stops it for
   * all. Each part has its own connection, since some servers count recipients by connection.
   */
  private void deliver(MailMessage mail, Session session)
      throws MessagingException, IOException, PermanentFailure {
    List<String> unchecked = List.copyOf(waiting);
    while (!waiting.isEmpty()) {
      try (SmtpConnection connection = new SmtpConnection(session)) {
        connection.connect(server.host(), server.port(), server.user(), server.password());
        List<String> offered = unchecked.isEmpty() ? List.copyOf(waiting) : unchecked;
        List<String> taken = offered.subList(0, connection.offer(mail, offered));
        unchecked = unchecked.subList(Math.min(taken.size(), unchecked.size()), unchecked.size());
        if (unchecked.isEmpty()) {
          connection.deliver(mail);
          served(taken);
        }
      }
    }
  }

  private void served(List<String> part) {
    waiting.removeAll(Set.copyOf(part));
    if (part.size() < recipients) {
      context.markPartsDone(part.stream().map(SmtpSender::hash).toList());
    }
  }

  /** Only this hash of an address is stored, since the address may come from a secret. */
  private static String hash(String address) {
    return UUID.nameUUIDFromBytes(address.getBytes(UTF_8)).toString();
  }

  private String error(List<String> reasons) {
    int served = recipients - waiting.size();
    return "mail through "
        + server.host()
        + ":"
        + server.port()
        + " failed"
        + (served == 0 ? "" : " after " + served + " of " + recipients + " recipients")
        + ": "
        + context.mask(String.join(": ", reasons));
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
            false,
            // A plain socket would ignore the interrupt that ends a step at its timeout.
            "usesocketchannels",
            true)
        .forEach(
            (name, value) -> properties.setProperty("mail.smtp." + name, String.valueOf(value)));
    if (server.security() != MailServer.Security.NONE) {
      properties.put(
          "mail.smtp.ssl.socketFactory",
          TrustedAuthorities.of(context).context().getSocketFactory());
    }
    return properties;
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
