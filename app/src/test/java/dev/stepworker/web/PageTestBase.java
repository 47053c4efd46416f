package dev.stepworker.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.support.TestPostgres;
import dev.stepworker.web.session.ServerOptions;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;

/**
 * The real server on a scratch home, and a client that behaves as a signed-in browser or as a
 * script.
 */
public abstract class PageTestBase extends EngineTestBase {
  public static final String TOKEN = "the-main-token-of-this-test";
  public static final String EVENT_TOKEN = "the-event-token-of-this-test";

  private static final HttpClient CLIENT =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  /** An answer. */
  public record Reply(int status, String body, Map<String, List<String>> headers) {
    public String header(String name) {
      return headers.getOrDefault(name, List.of("")).get(0);
    }

    public Map<String, Object> json() {
      return Json.parseObject(body);
    }

    /** The value of the hidden control of that name. */
    public String hidden(String name) {
      Matcher control = Pattern.compile("name=\"" + name + "\" value=\"([^\"]*)\"").matcher(body);
      assertThat(control.find()).as("%s in %s", name, body).isTrue();
      return control.group(1);
    }
  }

  /** What {@code --url} says; set it before the first request. */
  String publicUrl;

  private Server server;
  private Worker serving;
  private String cookie;
  private int port;

  @AfterEach
  void stopServer() {
    if (server != null) {
      server.close();
      serving.close();
      server = null;
    }
  }

  /** Starts on first use, so that a test can write its home first. */
  public Server server() {
    if (server == null) {
      serving = builder().invoker("page").directory(home).open();
      server =
          Server.start(
              serving, new ServerOptions("127.0.0.1", port, publicUrl, TOKEN, EVENT_TOKEN), clock);
    }
    return server;
  }

  public void restartServer() {
    restartServer(() -> {});
  }

  /** On the same port, since a cookie's name holds it. */
  void restartServer(Runnable meanwhile) {
    port = server().port();
    stopServer();
    meanwhile.run();
    server();
  }

  public String root() {
    return "http://127.0.0.1:" + server().port();
  }

  /** A request with only these headers, as names and values in turn. */
  public Reply send(String method, String path, String body, String... headers) {
    return send(method, path, HttpRequest.BodyPublishers.ofString(body), headers);
  }

  public Reply send(String method, String path, HttpRequest.BodyPublisher body, String... headers) {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create(root() + path))
            .timeout(Duration.ofSeconds(90))
            .method(method, body);
    HttpResponse<String> response =
        CLIENT
            .sendAsync(
                (headers.length == 0 ? request : request.headers(headers)).build(),
                HttpResponse.BodyHandlers.ofString())
            .join();
    return new Reply(response.statusCode(), response.body(), response.headers().map());
  }

  /** As a script with the token. */
  public Reply api(String method, String path, String json) {
    return send(
        method, path, json, "Authorization", "Bearer " + TOKEN, "Content-Type", "application/json");
  }

  /** Begins or ends an outage, on PostgreSQL. */
  public void allowConnections(boolean allowed) throws SQLException {
    String name = databaseUrl().replaceFirst(".*/(\\w+).*", "$1");
    try (Connection connection =
            TestPostgres.connect(databaseUrl().replace("/" + name, "/postgres"));
        Statement sql = connection.createStatement()) {
      sql.execute("alter database " + name + " allow_connections " + allowed);
      sql.execute(
          "select pg_terminate_backend(pid) from pg_stat_activity where datname = '"
              + name
              + "' and not "
              + allowed);
    }
  }

  public String cookie() {
    if (cookie == null) {
      cookie = send("GET", "/?token=" + TOKEN, "").header("Set-Cookie").replaceFirst(";.*", "");
    }
    return cookie;
  }

  /** The form of that page which has a button with this label. */
  public PageForm form(String path, String button) {
    return new PageForm(this, page(path), button);
  }

  public Reply get(String path) {
    return send("GET", path, "", "Cookie", cookie());
  }

  /** The HTML of a page that must load. */
  public String page(String path) {
    Reply reply = get(path);
    assertThat(reply.status()).as(reply.body()).isEqualTo(200);
    return reply.body();
  }

  /** Posts a form, with its CSRF token, of these {@code name=value} pairs. */
  public Reply post(String path, String... pairs) {
    StringBuilder body = new StringBuilder("csrf=" + get("/nowhere").hidden("csrf"));
    for (String pair : pairs) {
      body.append('&').append(URLEncoder.encode(pair, UTF_8).replaceFirst("%3D", "="));
    }
    return send(
        "POST",
        path,
        body.toString(),
        "Cookie",
        cookie(),
        "Origin",
        root(),
        "Content-Type",
        "application/x-www-form-urlencoded");
  }

  /** The page that a change leads on to, with its news. */
  public String after(Reply change) {
    assertThat(change.status()).as(change.body()).isEqualTo(303);
    return send(
            "GET",
            change.header("Location"),
            "",
            "Cookie",
            cookie() + "; " + change.header("Set-Cookie").replaceFirst(";.*", ""))
        .body();
  }
}
