package dev.stepworker.manual;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetup;
import dev.stepworker.cli.Console;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs copies of the rules in app/examples against a mail server. */
class MailExamplesTest {
  @TempDir Path dir;
  private Console cli;
  private GreenMail mail;

  @BeforeEach
  void copyTheExamples() throws IOException {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", "smtp");
    setup.setServerStartupTimeout(60_000);
    mail = new GreenMail(setup);
    mail.start();
    cli = new Console(dir);
    for (String file : List.of("rules/mail-on-failure.yaml", "plugins/Welcome.java")) {
      cli.write(file, Files.readString(Path.of("app/examples", file)));
    }
    cli.write(
        "worker.yaml",
        "globals: {admin: ops@example.com}\nmail: {host: 127.0.0.1, port: "
            + mail.getSmtp().getPort()
            + ", from: shop@example.com}");
  }

  @AfterEach
  void stopTheServer() {
    mail.stop();
  }

  /** Does the same with the rule off and then on, and gives the one mail. */
  private MimeMessage onlyOnceEnabled(String rule, String... command) {
    for (int round = 0; round < 2; round++) {
      cli.call(command);
      cli.call("run-next");
      cli.call("run-next");
      assertThat(mail.getReceivedMessages()).hasSize(round);
      cli.call("rules", "enable", rule);
    }
    return mail.getReceivedMessages()[0];
  }

  @Test
  void aFailedJobSendsAMail() throws IOException, MessagingException {
    cli.write("workflows/w.yaml", "steps: [{name: a, run: exit 3, retry: {max-attempts: 1}}]");
    MimeMessage message = onlyOnceEnabled("mail-on-failure", "enqueue", "w");
    assertThat(message.getHeader("To")).containsExactly("ops@example.com");
    assertThat(message.getSubject()).isEqualTo("Job 2 (w) failed");
    assertThat(GreenMailUtil.getBody(message)).contains("3", "worker logs 2");
  }

  @Test
  void aNewCustomerIsWelcomed() throws MessagingException {
    MimeMessage message =
        onlyOnceEnabled(
            "welcome-mail", "emit", "customer.registered", "name=<Ada>", "email=ada@example.com");
    assertThat(message.getHeader("To")).containsExactly("ada@example.com");
    assertThat(GreenMailUtil.getBody(message)).contains("Hello <Ada>,", "<b>&lt;Ada&gt;</b>");
  }
}
