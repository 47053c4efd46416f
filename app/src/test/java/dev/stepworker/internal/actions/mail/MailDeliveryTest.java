package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Multipart;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Mail within the limits of SMTP and of its servers. */
class MailDeliveryTest extends EngineTestBase {
  private static final List<String> MANY =
      IntStream.range(0, 250).mapToObj(i -> "reader" + i + "@example.com").toList();

  private StrictSmtp server;

  @BeforeEach
  void startServer() throws IOException {
    server = new StrictSmtp();
    write(
        "worker.yaml",
        "mail: {host: 127.0.0.1, from: shop@example.com, port: " + server.port() + "}");
  }

  @AfterEach
  void stopServer() throws IOException {
    server.close();
  }

  private long run(Map<String, Object> given) {
    Map<String, Object> values =
        new HashMap<>(Map.of("to", "ann@example.com", "subject", "Hi", "text", "Hello"));
    values.putAll(given);
    Map<String, Object> with = new HashMap<>();
    values.keySet().forEach(name -> with.put(name, "${{ data." + name + " }}"));
    write("workflows/w.yaml", "steps: [{name: a, uses: mail, with: " + Json.write(with) + "}]");
    long id = enqueue(NewJob.of("w").with(values));
    tick();
    return id;
  }

  private MimeMessage sent(Map<String, Object> given) throws MessagingException {
    assertThat(job(run(given)).error()).isNull();
    Properties utf8 = new Properties();
    utf8.setProperty("mail.mime.allowutf8", "true");
    return new MimeMessage(
        Session.getInstance(utf8),
        new ByteArrayInputStream(server.accepted.get(0).text().getBytes(ISO_8859_1)));
  }

  @ParameterizedTest
  @CsvSource({
    "ann@straße.example,ann@xn--strae-oqa.example",
    "Ann <ann@βόλος.example>,ann@xn--nxasmm1c.example",
    "ann@भारत.example,ann@xn--h2brj9c.example",
    "o'neil+a=b@example.com,o'neil+a=b@example.com"
  })
  void aMailGoesToTheDomainThatWasWritten(String written, String address) throws Exception {
    assertThat(sent(Map.of("to", written)).getHeader("To", ",")).contains(address);
    assertThat(server.recipients()).containsExactly(address);
  }

  @Test
  void aNonAsciiMailboxNeedsAServerThatTakesIt() throws Exception {
    Map<String, Object> with = Map.of("to", "Jörg <jörg@example.com>");
    long id = run(with);
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("jörg@example.com", "SMTPUTF8");
    server.extension = "SMTPUTF8";
    assertThat(sent(with).getHeader("To", ",")).endsWith("<jörg@example.com>");
    assertThat(server.recipients()).containsExactly("jörg@example.com");
    assertThat(server.accepted.get(0).fromCommand()).endsWith(" SMTPUTF8");
    run(Map.of("to", "Jörg <joerg@example.com>"));
    assertThat(server.accepted.get(1).fromCommand()).doesNotContain("SMTPUTF8");
    assertThat(server.accepted.get(1).text()).matches("\\p{ASCII}+");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Lee, Ann|1",
        "Müller, Jörg (Einkauf)|1",
        "Sales: EU; [new]|1",
        "x|1200",
        "日本😀|300"
      })
  void anyNameMayStandBeforeAnAddress(String part, int times) throws Exception {
    String name = part.repeat(times);
    assertThat(
            sent(Map.of("to", name + " <ann@example.com>")).getRecipients(Message.RecipientType.TO))
        .extracting(each -> ((InternetAddress) each).getPersonal())
        .containsExactly(name);
    assertThat(server.recipients()).containsExactly("ann@example.com");
  }

  @ParameterizedTest
  @CsvSource({
    "'bob@example.com, Ann <ann@example.com>'",
    "'<bob@example.com> <ann@example.com>'",
    "LONG@example.com"
  })
  void aNameCannotHideAnAddress(String text) {
    assertThat(job(run(Map.of("to", text.replace("LONG", "x".repeat(1000))))).error())
        .contains("not one mail address");
    assertThat(server.accepted).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"x,1200", "'word ',300", "' ',1200", "😀é,600", "=?UTF-8?B?SGk=?=,1"})
  void anySubjectArrivesAsItWasWritten(String part, int times) throws Exception {
    String subject = "a " + part.repeat(times) + " z";
    assertThat(sent(Map.of("subject", subject)).getSubject()).isEqualTo(subject);
  }

  @ParameterizedTest
  @CsvSource({"x,998", "x,999", "x,5000", "é,5000", ".,998"})
  void longLinesAndDotsInABodyArriveWhole(String part, int times) throws Exception {
    String body = part.repeat(times) + "\n.\n..\nFrom here \n" + part.repeat(times);
    Multipart parts = (Multipart) sent(Map.of("text", body, "html", body)).getContent();
    for (int i = 0; i < 2; i++) {
      assertThat(parts.getBodyPart(i).getContent().toString().replace("\r\n", "\n"))
          .isEqualTo(body);
    }
  }

  @Test
  void anAddressThatIsGivenTwiceGetsOneCopy() {
    run(
        Map.of(
            "cc", "Ann <ann@EXAMPLE.com>", "bcc", List.of("bob@example.com", "ann@example.com")));
    assertThat(server.recipients()).containsExactly("ann@example.com", "bob@example.com");
  }

  @ParameterizedTest
  @CsvSource({"452 4.5.3 Too many recipients", "552 Too many recipients"})
  void moreRecipientsThanTheServerTakesAtOnceEachGetOneCopy(String reply) {
    server.tooMany = reply;
    assertThat(position(run(Map.of("to", MANY)))).isEqualTo("done");
    assertThat(server.recipients()).containsExactlyInAnyOrderElementsOf(MANY);
    assertThat(server.accepted)
        .extracting(StrictSmtp.Mail::text)
        .containsOnly(server.accepted.get(0).text());
  }

  @ParameterizedTest
  @CsvSource({
    "1,550 5.1.1 No such user,failed",
    "170,550 5.1.1 No such user,failed",
    "170,552 5.2.2 Mailbox full,failed",
    "170,452 4.2.2 Mailbox full,pending",
    "249,450 4.2.0 Greylisted,pending"
  })
  void oneRefusedRecipientIsNamedAndNobodyGetsTheMail(int which, String reply, String state) {
    server.refused.put(MANY.get(which), reply);
    long id = run(Map.of("to", MANY));
    assertThat(position(id)).isEqualTo(state + " a");
    assertThat(job(id).error()).contains(reply, MANY.get(which));
    assertThat(server.accepted).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"451 4.3.0 Try later,pending", "554 5.7.0 Quota used up,failed"})
  void aRetryLeavesOutThoseWhoHaveTheMail(String reply, String state) throws Exception {
    server.quota = 2;
    server.afterQuota = reply;
    long id = run(Map.of("to", MANY));
    assertThat(position(id)).isEqualTo(state + " a");
    assertThat(job(id).error()).contains(reply, server.recipients().size() + " of 250 recipients");
    server.quota = Integer.MAX_VALUE;
    clock.advance(Duration.ofHours(1));
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(server.recipients()).containsExactlyInAnyOrderElementsOf(MANY);
    control(id, new Control.Restart());
    tick();
    assertThat(server.recipients()).hasSize(500);
  }

  @Test
  void aMailOverTheServersSizeIsRefusedUnsent() throws Exception {
    server.extension = "SIZE 2000";
    long id = run(Map.of("text", "word\n".repeat(500)));
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("at most 2,000");
    sent(Map.of("text", "word\n".repeat(100)));
    assertThat(server.accepted.get(0).fromCommand())
        .endsWith(" SIZE=" + server.accepted.get(0).text().length());
  }
}
