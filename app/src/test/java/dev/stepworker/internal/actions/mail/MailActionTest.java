package dev.stepworker.internal.actions.mail;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.actions.http.RawServer;
import dev.stepworker.internal.actions.network.TestCertificate;
import dev.stepworker.support.EngineTestBase;
import jakarta.mail.Multipart;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("one-database")
class MailActionTest extends EngineTestBase {
  private static final String PLAIN = "to: ann@example.com, subject: Hi, text: Hello";
  private static final String LOGIN = ", user: me, password: '${{ secrets.PW }}'";
  private static TestCertificate certificate;
  private static SSLContext usual;
  private static SSLContext trusting;
  private static GreenMail mail;
  private SmtpFront front;

  /** The servers' certificate names localhost, and not 127.0.0.1. */
  @BeforeAll
  static void startServer(@TempDir Path folder) throws Exception {
    certificate = TestCertificate.create(folder, "dns:localhost");
    usual = SSLContext.getDefault();
    trusting = certificate.context();
    System.setProperty("greenmail.tls.keystore.file", certificate.keyStore().toString());
    System.setProperty("greenmail.tls.keystore.password", TestCertificate.PASSWORD);
    mail =
        new GreenMail(
            Stream.of("smtp", "smtps")
                .map(
                    protocol -> {
                      ServerSetup setup = new ServerSetup(0, "127.0.0.1", protocol);
                      setup.setServerStartupTimeout(60_000);
                      return setup;
                    })
                .toArray(ServerSetup[]::new));
    mail.start();
    mail.setUser("me@example.com", "me", "hush-hush");
  }

  @AfterAll
  static void stopServer() {
    mail.stop();
    System.clearProperty("greenmail.tls.keystore.file");
    System.clearProperty("greenmail.tls.keystore.password");
  }

  @BeforeEach
  void useThePlainServer() throws Exception {
    mail.purgeEmailFromAllMailboxes();
    SSLContext.setDefault(trusting);
    front = new SmtpFront(mail.getSmtp().getPort(), trusting);
    write("secrets.env", "PW=hush-hush");
    server("127.0.0.1", mail.getSmtp().getPort(), "");
  }

  @AfterEach
  void restore() throws IOException {
    SSLContext.setDefault(usual);
    front.close();
  }

  private void server(String host, int port, String more) {
    write(
        "worker.yaml",
        "mail: {host: "
            + host
            + ", port: "
            + port
            + ", from: Jörg <shop@example.com>"
            + more
            + "}");
  }

  private void secure(String host, String security) {
    server(
        host,
        security.equals("tls") ? mail.getSmtps().getPort() : front.port(),
        ", security: " + security + LOGIN);
  }

  private long start(String with) {
    write("workflows/w.yaml", "steps:\n- {name: a, uses: mail, timeout: 1m, with: {" + with + "}}");
    return enqueue(
        NewJob.of("w")
            .with("name", "<Zoë & \"${{ 1 }}'>")
            .with("lines", "a@example.com\r\nBcc: b@example.com"));
  }

  private long run(String with) {
    long id = start(with);
    tick();
    return id;
  }

  private MimeMessage sent(String with) {
    assertThat(job(run(with)).error()).isNull();
    return mail.getReceivedMessages()[0];
  }

  @Test
  void reachesEveryRecipientInUtf8AndHidesBcc() throws Exception {
    MimeMessage message =
        sent(
            "to: [Zoë <a@example.com>, b@bücher.example], cc: c@example.com, bcc: d@example.com,"
                + " reply-to: e@example.com, subject: Grüße 日本, text: '${{ data.name }}'");
    assertThat(mail.getReceivedMessages()).hasSize(4);
    assertThat(message.getSubject()).isEqualTo("Grüße 日本");
    assertThat(((InternetAddress) message.getFrom()[0]).getPersonal()).isEqualTo("Jörg");
    assertThat(message.getHeader("To", ",")).contains("=?UTF-8?", "b@xn--bcher-kva.example");
    assertThat(message.getHeader("Reply-To")).containsExactly("e@example.com");
    assertThat(message.getHeader("Bcc")).isNull();
    assertThat(message.getContent().toString().strip()).isEqualTo("<Zoë & \"${{ 1 }}'>");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"template: mail/hi", "text: 'Hi ${{ data.name }}', html: '<b>${{ data.name }}</b>'"})
  void valuesAreEscapedInTheHtmlPartOnly(String body) throws Exception {
    write("mail/hi.txt", "Hi ${{ data.name }}");
    write("mail/hi.html", "<b>${{ data.name }}</b>");
    Multipart parts = (Multipart) sent("to: a@example.com, subject: Hi, " + body).getContent();
    assertThat(parts.getContentType()).startsWith("multipart/alternative");
    assertThat(parts.getBodyPart(0).getContent()).isEqualTo("Hi <Zoë & \"${{ 1 }}'>");
    assertThat(parts.getBodyPart(1).getContent())
        .isEqualTo("<b>&lt;Zoë &amp; &quot;${{ 1 }}&#39;&gt;</b>");
  }

  @Test
  void aTemplateWithItsEndingIsTheOnlyPart() throws Exception {
    write("hi.txt", "text");
    write("hi.html", "<p>html</p>");
    assertThat(sent("to: a@example.com, subject: Hi, template: hi.html").getContentType())
        .startsWith("text/html");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "to: a@example.com, subject: '${{ data.lines }}', text: x|failed|'subject' holds a line"
            + " break",
        "to: '${{ data.lines }}', subject: s, text: x|failed|'to' holds a line break",
        "to: 'a@example.com, b@example.com', subject: s, text: x|failed|not one mail address",
        "to: 'all: a@example.com, b@example.com;', subject: s, text: x|failed|not one mail address",
        "to: [], subject: s, text: x|failed|no recipient",
        "to: a@example.com, subject: s|failed|give 'text'",
        "to: a@example.com, subject: s, template: none|pending|none.txt or .html"
      })
  void aBadMailIsNotSent(String with, String state, String error) {
    long id = run(with);
    assertThat(position(id)).isEqualTo(state + " a");
    assertThat(job(id).error()).contains(error);
    assertThat(mail.getReceivedMessages()).isEmpty();
  }

  @Test
  void aMissingSettingSaysWhatToAdd() {
    write("worker.yaml", "parallel: 1");
    assertThat(job(run(PLAIN)).error()).contains("there is no mail server", "worker.yaml");
  }

  @ParameterizedTest
  @CsvSource({"tls", "starttls"})
  void logsInOverAnEncryptedConnection(String security) throws Exception {
    secure("localhost", security);
    assertThat(sent(PLAIN + ", from: me@example.com").getHeader("From"))
        .containsExactly("me@example.com");
    if (security.equals("starttls")) {
      assertThat(front.commands).containsSubsequence("STARTTLS", "AUTH", "MAIL");
    }
  }

  @ParameterizedTest
  @CsvSource({"tls", "starttls"})
  void aCertificateMustBeTrustedAndNameTheHost(String security) {
    secure("127.0.0.1", security);
    assertThat(job(run(PLAIN)).error()).contains("No subject alternative names");
    SSLContext.setDefault(usual);
    secure("localhost", security);
    assertThat(job(run(PLAIN)).error()).contains("PKIX");
    assertThat(mail.getReceivedMessages()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"tls", "starttls"})
  void aPrivateAuthorityIsTrustedOnceItIsNamed(String security) {
    SSLContext.setDefault(usual);
    secure("localhost", security);
    assertThat(job(run(PLAIN)).error()).contains("SSL_CERT_FILE");
    write("secrets.env", "PW=hush-hush\nSSL_CERT_FILE=" + certificate.pem());
    assertThat(position(run(PLAIN))).isEqualTo("done");
    secure("127.0.0.1", security);
    assertThat(job(run(PLAIN)).error()).contains("No subject alternative names");
  }

  @Test
  void aServerThatIsSilentFromTheStartOfTlsEndsWithTheStepsTimeout() throws IOException {
    try (ServerSocket silent = RawServer.listen("127.0.0.1")) {
      server("localhost", silent.getLocalPort(), ", security: tls");
      long id = start(PLAIN);
      CompletableFuture<?> tick = tickInBackground();
      try (Socket client = silent.accept()) {
        assertThat(client.getInputStream().read()).isPositive();
        clock.advance(Duration.ofMinutes(2));
        tick.join();
      }
      assertThat(job(id).error()).isEqualTo("timed out after 1m");
      assertThat(log(id)).doesNotContain("ignores its interrupt");
    }
  }

  @Test
  void starttlsNeverFallsBackToPlainText() {
    front.replies.put("EHLO", "250 front");
    server("localhost", front.port(), ", security: starttls" + LOGIN);
    assertThat(job(run(PLAIN)).error()).contains("STARTTLS is required");
    assertThat(front.commands).doesNotContain("AUTH", "MAIL");
  }

  @Test
  void aWrongPasswordFailsTheJob() {
    write("secrets.env", "PW=hush-wrong");
    secure("localhost", "tls");
    long id = run(PLAIN);
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("535").doesNotContain("hush");
  }

  @ParameterizedTest
  @CsvSource({
    "RCPT,550 no such user,failed",
    "MAIL,553 not yours,failed",
    "DATA,554 spam,failed",
    "RCPT,450 greylisted,pending",
    "DATA,451 try later,pending"
  })
  void onlyATemporaryRefusalIsRetried(String command, String reply, String state) {
    front.replies.put(command, reply);
    server("127.0.0.1", front.port(), "");
    long id = run(PLAIN);
    assertThat(position(id)).isEqualTo(state + " a");
    assertThat(job(id).error()).contains(reply);
  }

  @Test
  void aMailSentAgainKeepsItsMessageId() throws Exception {
    front.replies.put(".", "451 try later");
    server("127.0.0.1", front.port(), "");
    long id = run(PLAIN);
    front.replies.clear();
    clock.set(job(id).dueAt());
    tick();
    run(PLAIN);
    MimeMessage[] received = mail.getReceivedMessages();
    assertThat(received).hasSize(3);
    assertThat(received[0].getMessageID())
        .isEqualTo(received[1].getMessageID())
        .isNotEqualTo(received[2].getMessageID());
  }

  @Test
  void aSilentServerEndsWithTheStepsTimeout() {
    front.replies.put("RCPT", "");
    secure("localhost", "starttls");
    long id = start(PLAIN);
    CompletableFuture<?> tick = tickInBackground();
    until(() -> front.commands.contains("RCPT"));
    clock.advance(Duration.ofMinutes(2));
    tick.join();
    assertThat(job(id).error()).isEqualTo("timed out after 1m");
    assertThat(log(id)).doesNotContain("ignores its interrupt");
  }
}
