package dev.stepworker.internal.actions;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import dev.stepworker.support.ProcessHome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class NetworkActionsIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();

  @Test
  void onlyATickThatSendsMailLoadsItsLibrary() {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", "smtp");
    setup.setServerStartupTimeout(60_000);
    GreenMail mail = new GreenMail(setup);
    mail.start();
    try {
      home.write(
          "worker.yaml",
          "mail: {host: 127.0.0.1, from: a@example.com, port: " + mail.getSmtp().getPort() + "}");
      home.write("workflows/note.yaml", "steps: [{name: a, uses: log, with: {message: x}}]");
      home.write(
          "workflows/send.yaml",
          "steps: [{name: a, uses: mail, with: {to: b@example.com, subject: s, text: t, html:"
              + " h}}]");
      home.env().put("WORKER_JAVA_OPTS", "-Xlog:class+load:stdout");
      assertThat(home.expect(0, "run", "note").out())
          .contains("HttpAction", "MailAction")
          .doesNotContain("jakarta.mail", "angus", "org.apache.hc");
      assertThat(home.expect(0, "run", "send").out())
          .contains("jakarta.mail")
          .doesNotContain("org.apache.hc");
      assertThat(mail.getReceivedMessages()).hasSize(1);
    } finally {
      mail.stop();
    }
  }
}
