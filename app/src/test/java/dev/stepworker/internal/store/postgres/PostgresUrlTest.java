package dev.stepworker.internal.store.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PostgresUrlTest {
  @TempDir Path dir;

  private PostgresUrl parse(String url) {
    return PostgresUrl.parse(url, Map.of("PGUSER", "env", "PGPASSFILE", dir + "/pgpass"));
  }

  @Test
  void allFormsNameTheSameThings() {
    Map.of(
            "postgres://me:pw@db/shop", "me@db:5432/shop",
            "postgresql://a%40b@one:1,[::1]:2,three/my%20shop",
                "a@b@one:1,[::1]:2,three:5432/my shop",
            "postgres://", "env@localhost:5432/env",
            "postgres:///shop?host=one,::1&port=7&user=me", "me@one:7,[::1]:7/shop",
            "jdbc:postgresql://db:7/shop?user=me&password=pw", "me@db:7/shop",
            "jdbc:postgresql:shop", "env@localhost:5432/shop")
        .forEach((url, shown) -> assertThat(parse(url)).hasToString("postgres://" + shown));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "host=db user= password=hunter2",
        "host=db dbname=shop;password=hunter2",
        "host=db user=me,password=hunter2",
        "postgres://me@db/shop&password=hunter2",
        "jdbc:postgresql://db/shop?user=me;password=hunter2"
      })
  void aPasswordThatHasRunIntoAnotherValueIsRefusedUnseen(String url) {
    assertThatThrownBy(() -> parse(url))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("password=")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void passwordsAreDecodedAsEachFormDoes() {
    assertThat(parse("postgres://me:a+b%2F:@#c@db/d?sslpassword=k").passwords())
        .containsExactly("a+b/:@#c", "k");
    assertThat(parse("jdbc:postgresql://db/d?password=a+b%26").passwords()).containsExactly("a b&");
  }

  @Test
  void theUrlComesBeforeTheVariableAndThatBeforeTheFile() throws IOException {
    Files.writeString(
        dir.resolve("pgpass"),
        "# *:*:*:*:no\ndb:5432:other:*:no\ndb:*:shop:me:a\\:b\\\\\n*:*:*:*:rest\n");
    Map<String, String> env = Map.of("PGPASSWORD", "variable", "PGPASSFILE", dir + "/pgpass");
    assertThat(PostgresUrl.parse("postgres://me:url@db/shop", env).passwords())
        .containsExactly("url");
    assertThat(PostgresUrl.parse("postgres://me@db/shop", env).passwords())
        .containsExactly("variable");
    assertThat(parse("postgres://me@db/shop").passwords()).containsExactly("a:b\\");
    assertThat(parse("postgres://you@db/shop").passwords()).containsExactly("rest");
  }

  @Test
  void aMalformedUrlIsRefusedWithoutBeingQuoted() {
    Map.of(
            "postgres://me:hunter2/x@db/d", "'@'",
            "postgres://me:1?hunter2=@db/d", "unknown parameter",
            "postgres://me:hunter2%@db/d", "hex digits",
            "postgres://me:hunter2", "port",
            "postgres://me:hunter2@db/d?sslmod=require", "did you mean 'sslmode'",
            "jdbc:postgresql://db/d?password=hunter2&sslMode=require", "did you mean 'sslmode'",
            "postgres://me:hunter2@db/d?options=a%00b", "%00",
            "postgres://me:hunter2@db/d?sslmode=on", "verify-full",
            "postgres://me:hunter2@%2Fsome%2Ffolder/d", "Unix socket")
        .forEach(
            (url, cause) ->
                assertThatThrownBy(() -> parse(url))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(cause)
                    .hasMessageNotContaining("hunter2")
                    .hasNoCause());
  }

  @Test
  @Timeout(60)
  void aServerThatSaysNothingIsGivenUpOn() throws IOException {
    try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      PostgresUrl url =
          parse(
              "postgres://127.0.0.1:"
                  + silent.getLocalPort()
                  + "/d?connect_timeout=1&sslmode=disable");
      assertThatThrownBy(() -> url.connect(Map.of())).isInstanceOf(SQLException.class);
    }
  }

  @Test
  void theNextHostIsTriedWhenOneIsDown() throws Exception {
    String live = TestPostgres.freshDatabase();
    try (ServerSocket down = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      CompletableFuture.runAsync(() -> hangUp(down));
      try (Connection connection =
          TestPostgres.connect(live.replace("@", "@127.0.0.1:" + down.getLocalPort() + ","))) {
        assertThat(live).endsWith("/" + connection.getCatalog());
      }
    }
  }

  private static void hangUp(ServerSocket server) {
    try {
      while (true) {
        server.accept().close();
      }
    } catch (IOException e) {
      // The test is over.
    }
  }
}
