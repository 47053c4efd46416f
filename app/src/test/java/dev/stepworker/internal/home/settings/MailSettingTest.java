package dev.stepworker.internal.home.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.MailServer;
import dev.stepworker.internal.home.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MailSettingTest {
  @TempDir Path home;

  private MailServer read(String mail) throws IOException {
    Files.writeString(home.resolve("worker.yaml"), "mail: {" + mail + "}");
    return Home.open(home, null, List.of()).settings().mail();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "host: smtp.example.com|STARTTLS 587",
        "host: 127.0.0.1.example.com, port: 25|STARTTLS 25",
        "host: smtp.example.com, port: 465|TLS 465",
        "host: smtp.example.com, security: tls|TLS 465",
        "host: localhost|NONE 25"
      })
  void onlyLoopbackIsUnencryptedByDefault(String mail, String expected) throws IOException {
    MailServer server = read(mail);
    assertThat(server.security() + " " + server.port()).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "port: 25|add 'host'",
        "host: a, user: me|both",
        "host: a, security: ssl|not an option",
        "host: a, port: 0|65535",
        "host: \"a:25\"|not a host"
      })
  void aMistakeIsNamed(String mail, String error) {
    assertThatThrownBy(() -> read(mail))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(error);
  }
}
