package dev.stepworker.support;

import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A real PgBouncer in transaction mode, on loopback, before all the databases of one server. */
public final class TestPgBouncer implements AutoCloseable {
  private static final String SETTINGS =
      """
      [databases]
      * = host=127.0.0.1 port=%d
      [pgbouncer]
      listen_addr = 127.0.0.1
      listen_port = %d
      unix_socket_dir =
      pool_mode = transaction
      default_pool_size = %d
      max_client_conn = 500
      ; Each transaction gets another session, if there is one.
      server_round_robin = 1
      auth_type = hba
      auth_hba_file = %4$s/hba
      auth_file = %4$s/users
      log_connections = 0
      log_disconnections = 0
      """;

  private final Path dir = Files.createTempDirectory("pgbouncer");
  private final int port;
  private final Process process;

  /** Each database gets at most {@code sessions} on the server. */
  public TestPgBouncer(int serverPort, int sessions) throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      port = free.getLocalPort();
    }
    String user = TestPostgres.GUARDED_USER;
    Files.writeString(
        dir.resolve("hba"),
        "host all " + user + " 127.0.0.1/32 scram-sha-256\nhost all all 127.0.0.1/32 trust\n");
    Files.writeString(
        dir.resolve("users"),
        "\"postgres\" \"\"\n\"" + user + "\" \"" + TestPostgres.PASSWORD + "\"\n");
    Files.writeString(dir.resolve("ini"), SETTINGS.formatted(serverPort, port, sessions, dir));
    List<String> command = new ArrayList<>();
    command.add(program().orElseThrow(() -> new IOException("install pgbouncer")).toString());
    if (System.getProperty("user.name").equals("root")) {
      // It refuses to run as root.
      command.add("--user=nobody");
      dir.toFile().setExecutable(true, false);
    }
    command.add(dir.resolve("ini").toString());
    Path log = dir.resolve("log");
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    await()
        .pollInterval(Duration.ofMillis(10))
        .atMost(Duration.ofMinutes(1))
        .until(() -> !process.isAlive() || Files.readString(log).contains("process up"));
    if (!process.isAlive()) {
      throw new IOException(Files.readString(log));
    }
  }

  /** Whether tests that need it can run. Where the build asks for it, they fail without it. */
  public static boolean isExpected() {
    return program().isPresent() || "required".equals(System.getProperty("pgbouncer"));
  }

  private static Optional<Path> program() {
    return Stream.of((System.getenv("PATH") + ":/usr/sbin").split(File.pathSeparator))
        .map(folder -> Path.of(folder, "pgbouncer"))
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** The same database as at {@code url}, through the pooler. */
  public String before(String url) {
    return url.replaceFirst(":\\d+/", ":" + port + "/");
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    Stream.of("hba", "users", "ini", "log", "")
        .forEach(name -> dir.resolve(name).toFile().delete());
  }
}
