package dev.stepworker.internal.store.libpq;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import jdk.net.ExtendedSocketOptions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ParametersTest {
  @TempDir Path home;

  private Properties forDriver(String url) {
    ConnectionParameters parameters =
        new ConnectionParameters(
            url, Map.of("HOME", home.toString(), "PGCHANNELBINDING", "disable"));
    return parameters.forDriver(parameters.servers().get(0), Map.of("options", "no"));
  }

  @Test
  void parametersGetTheDriversNames() {
    assertThat(
            forDriver("postgres://db/d?application_name=x&connect_timeout=20&options=-c%20a%3Db"))
        .containsEntry("ApplicationName", "x")
        .containsEntry("connectTimeout", "20")
        .containsEntry("sslResponseTimeout", "20000")
        .containsEntry("options", "-c a=b");
  }

  @Test
  void aJdbcUrlKeepsTheDriversPropertiesAndComesBeforeTheVariables() {
    assertThat(forDriver("jdbc:postgresql://db/d?ssl&channelBinding=require&socketTimeout=7"))
        .containsEntry("sslmode", "verify-full")
        .containsEntry("channelBinding", "require")
        .containsEntry("socketTimeout", "7");
  }

  @Test
  void aPasswordMayBeALongToken() {
    String token = "a%2F".repeat(10_000);
    assertThat(forDriver("host=db password='" + token + "'")).containsEntry("password", token);
    assertThat(forDriver("host=db password=" + token)).containsEntry("password", token);
  }

  @Test
  void keepaliveTimingsReachTheSocket() throws IOException {
    Properties properties =
        forDriver("postgres://127.0.0.1/d?keepalives_idle=9&keepalives_count=2");
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
        Socket socket = new PlainSockets(properties).createSocket()) {
      socket.connect(server.getLocalSocketAddress(), 60_000);
      assertThat(socket.getOption(ExtendedSocketOptions.TCP_KEEPIDLE)).isEqualTo(9);
      assertThat(socket.getOption(ExtendedSocketOptions.TCP_KEEPCOUNT)).isEqualTo(2);
    }
  }
}
