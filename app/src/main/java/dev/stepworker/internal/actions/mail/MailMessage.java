package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.angus.mail.util.CRLFOutputStream;
import org.jspecify.annotations.Nullable;

/** The message that a call's parameters describe. */
final class MailMessage {
  private static final String CHARSET = "UTF-8";

  private final StepContext context;
  private final Mailbox sender;
  private final List<String> recipients;
  private final Optional<String> nonAsciiAddress;
  private final byte[] bytes;

  MailMessage(Map<String, @Nullable Object> with, @Nullable String usualSender, StepContext context)
      throws PermanentFailure, MessagingException, IOException {
    this.context = context;
    Object from = with.getOrDefault("from", usualSender);
    if (from == null) {
      throw new BadInputException(
          "the mail has no sender: add 'from' to the mail setting in worker.yaml, or to this step");
    }
    sender = mailbox("from", Json.text(from));
    List<Mailbox> to = mailboxes("to", with);
    List<Mailbox> cc = mailboxes("cc", with);
    List<Mailbox> bcc = mailboxes("bcc", with);
    recipients =
        Stream.of(to, cc, bcc).flatMap(List::stream).map(Mailbox::address).distinct().toList();
    if (recipients.isEmpty()) {
      throw new PermanentFailure("the mail has no recipient: give 'to' an address");
    }
    List<Mailbox> replyTo = mailboxes("reply-to", with);
    nonAsciiAddress =
        Stream.of(List.of(sender), to, cc, bcc, replyTo)
            .flatMap(List::stream)
            .filter(box -> !box.isAscii())
            .map(Mailbox::address)
            .findFirst();
    MimeMessage message = emptyMessage();
    setHeader(message, "From", List.of(sender));
    setHeader(message, "To", to);
    setHeader(message, "Cc", cc);
    setHeader(message, "Reply-To", replyTo);
    message.setHeader(
        "Subject",
        HeaderText.subject(
            PermanentFailure.unlessOneLine("'subject'", Json.text(with.get("subject")))));
    message.setSentDate(Date.from(context.now()));
    fill(message, MailBody.of(with, context.scopeWithSecrets()));
    ByteArrayOutputStream written = new ByteArrayOutputStream();
    message.writeTo(new CRLFOutputStream(written));
    bytes = written.toByteArray();
  }

  String sender() {
    return sender.address();
  }

  /** Each address once, those in Bcc too. */
  List<String> recipients() {
    return recipients;
  }

  /** An address that only a server with SMTPUTF8 can take, since no encoding exists for it. */
  Optional<String> nonAsciiAddress() {
    return nonAsciiAddress;
  }

  byte[] bytes() {
    return bytes;
  }

  private MimeMessage emptyMessage() {
    Properties properties = new Properties();
    properties.setProperty("mail.mime.allowutf8", "true");
    UUID id = UUID.nameUUIDFromBytes(context.idempotencyKey().getBytes(UTF_8));
    return new MimeMessage(Session.getInstance(properties)) {
      /** Every attempt has the same id, so that a receiver can tell a repeat. */
      @Override
      protected void updateMessageID() throws MessagingException {
        setHeader("Message-ID", "<" + id + "@" + sender.domain() + ">");
      }
    };
  }

  private static void setHeader(MimeMessage message, String name, List<Mailbox> boxes)
      throws MessagingException {
    if (!boxes.isEmpty()) {
      message.setHeader(
          name, boxes.stream().map(Mailbox::header).collect(Collectors.joining(",\r\n ")));
    }
  }

  private static void fill(MimeMessage message, MailBody body) throws MessagingException {
    if (body.html() == null) {
      message.setText(body.text(), CHARSET);
    } else if (body.text() == null) {
      message.setText(body.html(), CHARSET, "html");
    } else {
      MimeBodyPart text = new MimeBodyPart();
      text.setText(body.text(), CHARSET);
      MimeBodyPart html = new MimeBodyPart();
      html.setText(body.html(), CHARSET, "html");
      message.setContent(new MimeMultipart("alternative", text, html));
    }
  }

  private List<Mailbox> mailboxes(String name, Map<String, @Nullable Object> with)
      throws PermanentFailure {
    Object given = with.get(name);
    List<Mailbox> boxes = new ArrayList<>();
    for (Object each : given instanceof List<?> list ? list : Collections.singletonList(given)) {
      if (!Json.text(each).isEmpty()) {
        boxes.add(mailbox(name, Json.text(each)));
      }
    }
    return boxes;
  }

  private Mailbox mailbox(String name, String text) throws PermanentFailure {
    return Mailbox.parse(PermanentFailure.unlessOneLine("'" + name + "'", text))
        .orElseThrow(
            () ->
                new PermanentFailure(
                    "'"
                        + name
                        + "': "
                        + Texts.quote(context.mask(text))
                        + " is not one mail address: write it like ann@example.com or Ann Lee"
                        + " <ann@example.com>, and several as a list"));
  }
}
