package dev.stepworker.internal.actions;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import java.io.UnsupportedEncodingException;
import java.net.IDN;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The message that a call's parameters describe. */
final class Letter extends MimeMessage {
  private static final String CHARSET = "UTF-8";

  private final StepContext context;
  private final String id;

  Letter(
      Session session,
      Map<String, @Nullable Object> with,
      @Nullable String usualSender,
      StepContext context)
      throws Refusal, MessagingException {
    super(session);
    this.context = context;
    Object from = with.getOrDefault("from", usualSender);
    if (from == null) {
      throw new BadInputException(
          "the mail has no sender: add 'from' to the mail setting in worker.yaml, or to this step");
    }
    InternetAddress sender = address("from", Json.text(from));
    id =
        "<"
            + UUID.nameUUIDFromBytes(context.idempotencyKey().getBytes(UTF_8))
            + sender.getAddress().substring(sender.getAddress().lastIndexOf('@'))
            + ">";
    setFrom(sender);
    setRecipients(Message.RecipientType.TO, addresses("to", with));
    setRecipients(Message.RecipientType.CC, addresses("cc", with));
    setRecipients(Message.RecipientType.BCC, addresses("bcc", with));
    if (getAllRecipients() == null) {
      throw new Refusal("the mail has no recipient: give 'to' an address");
    }
    setReplyTo(addresses("reply-to", with));
    setSubject(Refusal.unlessOneLine("'subject'", Json.text(with.get("subject"))), CHARSET);
    setSentDate(Date.from(context.now()));
    fill(MailBody.of(with, context.scopeWithSecrets()));
    saveChanges();
  }

  /** Every attempt has the same id, so that a receiver can tell a repeat. */
  @Override
  protected void updateMessageID() throws MessagingException {
    setHeader("Message-ID", id);
  }

  private void fill(MailBody body) throws MessagingException {
    if (body.html() == null) {
      setText(body.text(), CHARSET);
    } else if (body.text() == null) {
      setText(body.html(), CHARSET, "html");
    } else {
      MimeBodyPart text = new MimeBodyPart();
      text.setText(body.text(), CHARSET);
      MimeBodyPart html = new MimeBodyPart();
      html.setText(body.html(), CHARSET, "html");
      setContent(new MimeMultipart("alternative", text, html));
    }
  }

  private InternetAddress[] addresses(String name, Map<String, @Nullable Object> with)
      throws Refusal {
    Object given = with.get(name);
    List<InternetAddress> addresses = new ArrayList<>();
    for (Object each : given instanceof List<?> list ? list : Collections.singletonList(given)) {
      if (!Json.text(each).isEmpty()) {
        addresses.add(address(name, Json.text(each)));
      }
    }
    return addresses.toArray(InternetAddress[]::new);
  }

  /** Exactly one, so that a value cannot add recipients. */
  private InternetAddress address(String name, String text) throws Refusal {
    Refusal.unlessOneLine("'" + name + "'", text);
    try {
      InternetAddress parsed = new InternetAddress(text, true);
      String address = parsed.getAddress();
      int domain = address.lastIndexOf('@') + 1;
      String ascii = address.substring(0, domain) + IDN.toASCII(address.substring(domain));
      if (parsed.isGroup() || ascii.chars().anyMatch(c -> c > '~')) {
        throw new AddressException();
      }
      return new InternetAddress(ascii, parsed.getPersonal(), CHARSET);
    } catch (AddressException | UnsupportedEncodingException | IllegalArgumentException e) {
      throw new Refusal(
          "'"
              + name
              + "': "
              + Texts.quote(context.mask(text))
              + " is not one mail address: write it like ann@example.com or Ann Lee"
              + " <ann@example.com>, and several as a list");
    }
  }
}
