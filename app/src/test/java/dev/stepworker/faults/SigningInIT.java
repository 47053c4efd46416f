package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SigningInIT extends MachinesTestBase {
  /** The start of the password, which reads the same when it is percent-encoded. */
  private static final String SECRET = TestPostgres.PASSWORD.substring(0, 4);

  private static ServerSocket silentSocket() throws IOException {
    return new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  }

  private void assertUnavailable(String database, String cause) throws IOException {
    home.env().put("WORKER_DB", database);
    for (ProcessHome.Running command : List.of(home.start("run-next"), home.start("status"))) {
      // The socket's own timeout is a minute, so this fails if only that ends the wait.
      assertThat(command.process().onExit()).succeedsWithin(Duration.ofSeconds(45));
      assertThat(command.finish().code()).isEqualTo(69);
      assertThat(command.err()).hasLineCount(1).contains("127.0.0.1", cause).doesNotContain(SECRET);
    }
    assertNoFileHoldsThePassword();
  }

  private void assertNoFileHoldsThePassword() throws IOException {
    try (Stream<Path> files = Files.walk(home.dir().resolve("state"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
            .as("%s", file)
            .doesNotContain(SECRET);
      }
    }
  }

  private static String at(ServerSocket socket) {
    return TestPostgres.guarded(
        "postgres://postgres@127.0.0.1:" + socket.getLocalPort() + "/jobs", TestPostgres.PASSWORD);
  }

  @Test
  void closedPortIsNamed() throws IOException {
    ServerSocket socket = silentSocket();
    socket.close();
    assertUnavailable(at(socket), "refused");
  }

  @Test
  void serverThatNeverAnswersIsGivenUp() throws IOException {
    try (ServerSocket socket = silentSocket()) {
      assertUnavailable(at(socket), "timed out");
    }
  }

  @Test
  void wrongPasswordIsNamedAndNotShown() throws IOException {
    assertUnavailable(
        TestPostgres.guarded(url, SECRET + "-wrong"), "password authentication failed");
  }

  @Test
  void passwordComesFromTheEnvironmentASecretOrThePasswordFile() {
    home.env().put("WORKER_DB", TestPostgres.guarded(url, ""));
    home.env().put("HOME", home.dir().toString());
    assertThat(home.expect(69, "status").err()).contains("PGPASSWORD", ".pgpass");
    home.env().put("PGPASSWORD", TestPostgres.PASSWORD);
    home.call("status");
    home.env().remove("PGPASSWORD");
    home.write("secrets.env", "PGPASSWORD=" + TestPostgres.PASSWORD);
    home.call("status");
    home.write("secrets.env", "");
    home.write(".pgpass", "127.0.0.1:*:*:guarded:" + TestPostgres.PASSWORD.replace(":", "\\:"));
    home.call("status");
  }

  @Test
  void passwordShowsInNoLogAndNoCommandLine() throws IOException {
    scripts(
        "w",
        "env; worker status; echo held >> trace; " + HOLD + "; echo \"$WORKER_DB\" >&2; exit 1");
    long id = enqueue("w");
    home.env().put("WORKER_DB", TestPostgres.guarded(url, TestPostgres.PASSWORD));
    ProcessHome.Running tick = tickUntil("held");
    assertThat(
            Stream.concat(Stream.of(tick.process().toHandle()), tick.process().descendants())
                .flatMap(process -> process.info().commandLine().stream()))
        .hasSizeGreaterThan(1)
        .noneMatch(line -> line.contains(SECRET));
    release();
    tick.finish();

    assertThat(log(id)).contains("WORKER_DB=postgres://guarded:***@", "1 running");
    assertThat(log(id) + job(id) + tick.out() + tick.err())
        .contains("failed")
        .doesNotContain(SECRET);
    assertNoFileHoldsThePassword();
  }
}
