package dev.stepworker.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.web.http.AccessLevel;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import dev.stepworker.web.session.Tokens;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class SafetyTest extends PageTestBase {
  private static final String MARKUP = "<img src=x onerror=alert(1)>\"'";

  @BeforeEach
  void declare() {
    write(
        "workflows/w.yaml",
        "title: ${{ data.text }}\n"
            + "inputs: {text: {type: string, default: x}}\n"
            + "steps: [{name: a, for-each: {files: in}, on-error: continue, run: 'echo"
            + " \"$DATA_TEXT\"; exit 1'}, {name: b, retry: {max-attempts: 1}, run: 'echo"
            + " \"$DATA_TEXT\"; exit 1'}]");
  }

  private static Stream<Routes.Route> guarded() {
    return Server.routes().all().stream().filter(route -> route.access() != AccessLevel.ANYONE);
  }

  private static String path(Routes.Route route) {
    return route.path().replaceAll("\\{\\w+}", "1");
  }

  /** The JDK's client sets the Host header itself. */
  private String statusLine(String path, String host, String token) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", server().port())) {
      socket
          .getOutputStream()
          .write(
              ("GET "
                      + path
                      + " HTTP/1.1\r\nHost: "
                      + host
                      + "\r\nAuthorization: Bearer "
                      + token
                      + "\r\n\r\n")
                  .getBytes(UTF_8));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
    }
  }

  @Test
  void withoutTheTokenEveryRefusalIs401() throws IOException {
    enqueue("w");
    assertThat(guarded())
        .isNotEmpty()
        .allSatisfy(
            route -> {
              assertThat(
                      send(route.method().name(), path(route), "", "Origin", "http://example.com")
                          .status())
                  .as(route.path())
                  .isEqualTo(401);
              assertThat(
                      send(
                              route.method().name(),
                              path(route),
                              "",
                              "Authorization",
                              "Bearer wrong",
                              "Cookie",
                              cookie() + "0")
                          .status())
                  .as(route.path())
                  .isEqualTo(401);
            });
    for (String method : List.of("GET", "HEAD", "PUT", "OPTIONS", "PROPFIND")) {
      assertThat(
              List.of(
                  "/nothing",
                  "/jobs",
                  "/api/jobs/1/abort",
                  "/?token=wrong",
                  "/api/jobs?token=" + TOKEN))
          .allSatisfy(
              path -> assertThat(send(method, path, "").status()).as(method + path).isEqualTo(401));
    }
    assertThat(statusLine("/api/jobs", "example.com", "wrong")).contains("401");
    assertThat(position(1)).isEqualTo("pending a");
  }

  @Test
  void aChangeByGetWithoutTheCsrfTokenOrFromAForeignOriginIsRefused() {
    enqueue("w");
    assertThat(get("/jobs/1/abort").status()).isEqualTo(405);
    assertThat(guarded().filter(route -> route.method().name().equals("POST")))
        .isNotEmpty()
        .allSatisfy(
            route ->
                assertThat(send("POST", path(route), "csrf=0", "Cookie", cookie()).status())
                    .as(route.path())
                    .isEqualTo(403));
    String csrf = "csrf=" + get("/").hidden("csrf");
    for (String origin : List.of("http://example.com", "null", "http://127.0.0.1:1")) {
      assertThat(send("POST", "/jobs/1/abort", csrf, "Cookie", cookie(), "Origin", origin).status())
          .isEqualTo(403);
      assertThat(
              send(
                      "POST",
                      "/api/jobs/1/abort",
                      "",
                      "Authorization",
                      "Bearer " + TOKEN,
                      "Origin",
                      origin)
                  .status())
          .isEqualTo(403);
    }
    assertThat(position(1)).isEqualTo("pending a");
    post("/jobs/1/abort");
    assertThat(position(1)).isEqualTo("aborted a");
  }

  @Test
  void aForeignHostIsRefused() throws IOException {
    assertThat(statusLine("/api/jobs", "example.com", TOKEN)).contains("403");
    assertThat(statusLine("/api/jobs", "localhost:9", TOKEN)).contains("200");
  }

  @Test
  void theEventTokenDoesNothingElse() {
    enqueue("w");
    assertThat(guarded().filter(route -> route.access() != AccessLevel.EVENTS))
        .isNotEmpty()
        .allSatisfy(
            route ->
                assertThat(
                        send(
                                route.method().name(),
                                path(route),
                                "",
                                "Authorization",
                                "Bearer " + EVENT_TOKEN)
                            .status())
                    .as(route.path())
                    .isIn(401, 403));
    assertThat(send("GET", "/?token=" + EVENT_TOKEN, "").status()).isEqualTo(401);
  }

  @Test
  void aSessionHidesTheTokenAndRunsOut() {
    Reply signIn = send("POST", "/sign-in", "token=" + TOKEN);
    assertThat(signIn.header("Set-Cookie"))
        .contains("HttpOnly", "SameSite=Lax")
        .doesNotContain(TOKEN);
    assertThat(get("/").header("Content-Security-Policy"))
        .contains("default-src 'none'", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
    clock.advance(Tokens.SESSION);
    assertThat(get("/").status()).isEqualTo(401);
  }

  @Test
  void anEmbedLinkShowsOneJobAndChangesNothing() {
    enqueue(NewJob.of("w").with("text", "mine").tag("private"));
    enqueue("w");
    String link =
        api("GET", "/api/jobs/1/embed", "").json().get("url").toString().replace(root(), "");
    Reply shown = send("GET", link, "");
    assertThat(shown.body()).contains("mine").doesNotContain("<form", "private", "<a ");
    assertThat(shown.header("Content-Security-Policy")).doesNotContain("frame-ancestors");
    assertThat(shown.header("Set-Cookie")).isEmpty();
    assertThat(send("GET", link + "/log", "").status()).isEqualTo(200);
    for (Reply other :
        List.of(
            send("GET", link.replace("/1/", "/2/"), ""),
            send("GET", link.replace("/1/", "/2/") + "/log", ""),
            send("POST", link, ""),
            send("POST", link + "/abort", ""))) {
      assertThat(other.status()).isEqualTo(401);
    }
  }

  @Test
  void markupInOutputErrorsDataAndFileNamesIsShownAsText() {
    write("in/" + MARKUP, "");
    write("records/note.yaml", "fields: {text: string}");
    worker().records("note").save(Map.of("text", MARKUP));
    worker().run(enqueue(NewJob.of("w").with("text", MARKUP).tag(MARKUP)));
    String embed =
        api("GET", "/api/jobs/1/embed", "").json().get("url").toString().replace(root(), "");
    for (String path :
        List.of(
            "/",
            "/jobs",
            "/jobs/1",
            embed,
            "/workflows/w",
            "/records/note",
            "/records/note/1",
            "/records/note/1/edit",
            "/jobs?q=" + Request.encode(MARKUP))) {
      assertThat(page(path)).as(path).contains("&lt;img src=x").doesNotContain("<img src=x");
    }
    assertThat(get("/jobs/1/log").header("Content-Type")).startsWith("application/json");
    assertThat(get("/jobs/1/log.txt").header("Content-Disposition")).startsWith("attachment");
  }

  @Test
  void aSecretIsNeverShownAndNeverOverwrittenByItsMask() {
    write("secrets.env", "KEY=hunter<2>hunter");
    write("in/a", "");
    write("records/note.yaml", "fields: {name: string, n: int}");
    worker().records("note").save(Map.of("name", "hunter<2>hunter", "n", 1));
    worker().run(enqueue(NewJob.of("w").with("text", "a hunter<2>hunter")));
    for (String path :
        List.of(
            "/",
            "/jobs/1",
            "/jobs/1/log",
            "/jobs/1/log.txt",
            "/jobs/1/failed-items.csv",
            "/api/jobs",
            "/records/note",
            "/records/note/1/edit")) {
      assertThat(page(path)).as(path).contains("***").doesNotContain("hunter");
    }
    Reply form = get("/records/note/1/edit");
    post(
        "/records/note/1/edit",
        "version=" + form.hidden("version"),
        "field-name=" + form.hidden("field-name"),
        "field-n=2");
    assertThat(worker().records("note").load(1).orElseThrow())
        .containsEntry("name", "hunter<2>hunter")
        .containsEntry("n", 2L);
  }

  @Test
  void behindAProxyEveryAddressIsUnderTheSubPath() throws IOException {
    publicUrl = "https://example.com/tools/worker/";
    enqueue("w");
    assertThat(server().signInLink()).isEqualTo(publicUrl + "?token=" + TOKEN);
    Reply signIn = send("GET", "/tools/worker/?token=" + TOKEN, "");
    assertThat(signIn.header("Location")).isEqualTo("/tools/worker/");
    assertThat(signIn.header("Set-Cookie")).contains("Path=/tools/worker;", "Secure");
    for (String path :
        List.of("/tools/worker", "/tools/worker/jobs/1", "/jobs/1", "/workflows/w")) {
      assertThat(
              Pattern.compile("(?:href|src|action|data-log)=\"(/[^\"]*)")
                  .matcher(page(path))
                  .results())
          .isNotEmpty()
          .allMatch(link -> link.group(1).startsWith("/tools/worker/"));
    }
    assertThat(statusLine("/tools/worker/api/jobs", "example.com", TOKEN)).contains("200");
    assertThat(
            send(
                    "POST",
                    "/tools/worker/jobs/1/pause",
                    "csrf=" + get("/").hidden("csrf"),
                    "Cookie",
                    cookie(),
                    "Origin",
                    "https://example.com")
                .header("Location"))
        .isEqualTo("/tools/worker/jobs/1");
  }
}
