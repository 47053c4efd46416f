package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.actions.parameter.PermanentFailure;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.eclipse.angus.mail.smtp.SMTPTransport;
import org.slf4j.LoggerFactory;

/**
 * A connection for one copy of a mail. The library connects and logs in; the envelope is written
 * here, because the library cannot stop at a server's limit on recipients.
 */
final class SmtpConnection extends SMTPTransport {
  /**
   * Matches a reply that means "too many recipients". Older servers use 552 for that, which
   * otherwise means a full mailbox.
   */
  private static final Pattern TOO_MANY = Pattern.compile("(?is)452.*|552.*(5\\.5\\.3|too many).*");

  SmtpConnection(Session session) {
    super(session, null);
  }

  /**
   * Names the sender, and recipients until the server takes no more. Nothing is delivered yet.
   *
   * @return how many it took, from the start of the list: at least one
   */
  synchronized int offer(MailMessage mail, List<String> recipients)
      throws MessagingException, PermanentFailure {
    if (!accepts("MAIL FROM:<" + mail.sender() + ">" + options(mail))) {
      throw refused("the sender " + mail.sender());
    }
    int taken = 0;
    for (String recipient : recipients) {
      if (accepts("RCPT TO:<" + recipient + ">")) {
        taken++;
      } else if (taken > 0 && TOO_MANY.matcher(getLastServerResponse()).matches()) {
        break;
      } else {
        throw refused("the recipient " + recipient);
      }
    }
    return taken;
  }

  /** Delivers to those whom {@link #offer} named. */
  synchronized void deliver(MailMessage mail) throws MessagingException, IOException {
    data().write(mail.bytes());
    finishData();
  }

  private String options(MailMessage mail) throws PermanentFailure {
    String options = "";
    if (supportsExtension("SIZE")) {
      String limit = requireNonNullElse(getExtensionParameter("SIZE"), "").strip();
      int size = mail.bytes().length;
      if (limit.matches("[1-9]\\d{0,17}") && size > Long.parseLong(limit)) {
        throw new PermanentFailure(
            String.format(
                Locale.ROOT,
                "the mail has %,d bytes, and the server takes at most %,d: shorten it, or link to"
                    + " large content",
                size,
                Long.parseLong(limit)));
      }
      options = " SIZE=" + size;
    }
    if (mail.nonAsciiAddress().isPresent() && !supportsExtension("SMTPUTF8")) {
      throw new PermanentFailure(
          mail.nonAsciiAddress().get()
              + " has more than ASCII before its '@', and the mail server does not offer SMTPUTF8:"
              + " use another address, or another server");
    }
    return mail.nonAsciiAddress().isPresent() ? options + " SMTPUTF8" : options;
  }

  private boolean accepts(String command) throws MessagingException {
    return simpleCommand(command.getBytes(UTF_8)) / 100 == 2;
  }

  private MessagingException refused(String whom) {
    return new MessagingException(
        getLastReturnCode() < 0
            ? "the server hung up"
            : getLastServerResponse().strip() + " (for " + whom + ")");
  }

  /** Ignores a failure to close, which must not cause a delivered mail to be sent again. */
  @Override
  public synchronized void close() {
    try {
      super.close();
    } catch (MessagingException e) {
      LoggerFactory.getLogger(SmtpConnection.class).debug("the mail server hung up before QUIT");
    }
  }
}
