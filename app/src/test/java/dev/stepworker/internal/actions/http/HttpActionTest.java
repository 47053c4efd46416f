package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("one-database")
class HttpActionTest extends EngineTestBase {
  private record Seen(String line, Headers headers, String body) {}

  private final List<Seen> seen = new CopyOnWriteArrayList<>();
  private final List<HttpServer> servers = new ArrayList<>();
  private final CountDownLatch hungUp = new CountDownLatch(1);

  @AfterEach
  void stopServers() {
    servers.forEach(server -> server.stop(0));
  }

  private String serve(HttpHandler handler) throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            seen.add(
                new Seen(
                    exchange.getRequestMethod() + " " + exchange.getRequestURI(),
                    exchange.getRequestHeaders(),
                    new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
            handler.handle(exchange);
          } catch (IOException e) {
            hungUp.countDown();
          }
        });
    server.start();
    servers.add(server);
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  private static void answer(HttpExchange exchange, int status, String body, String... headers)
      throws IOException {
    for (int i = 0; i < headers.length; i += 2) {
      exchange.getResponseHeaders().add(headers[i], headers[i + 1]);
    }
    exchange.sendResponseHeaders(status, 0);
    exchange.getResponseBody().write(body.getBytes(StandardCharsets.ISO_8859_1));
  }

  private long start(String with) {
    write(
        "workflows/w.yaml",
        "steps:\n- {name: a, uses: http, save-as: r, timeout: 1m, with: {" + with + "}}");
    return enqueue(NewJob.of("w").with("text", "a&b=ü c").with("lines", "x\r\nX-Evil: 1"));
  }

  private long run(String with) {
    long id = start(with);
    tick();
    return id;
  }

  private Map<String, Object> result(long id) {
    assertThat(job(id).error()).isNull();
    return Json.object(job(id).data().get("r"));
  }

  @Test
  void postsJsonAndSavesTheResponseInItsCharset() throws IOException {
    String url =
        serve(
            exchange ->
                answer(
                    exchange,
                    201,
                    "{\"név\": 1.10}",
                    "Content-Type",
                    "application/hal+json; charset=ISO-8859-1",
                    "X-Id",
                    "7"));
    long id =
        run(
            "url: '"
                + url
                + "/a b?q=${{ data.text }}', headers: {X-N: 007}, json: {t: '${{ data.text }}'}");
    assertThat(seen.get(0).line()).isEqualTo("POST /a%20b?q=a%26b%3D%C3%BC%20c");
    assertThat(seen.get(0).body()).isEqualTo("{\"t\":\"a&b=ü c\"}");
    assertThat(seen.get(0).headers().getFirst("X-N")).isEqualTo("007");
    assertThat(seen.get(0).headers().getFirst("Content-Type")).isEqualTo("application/json");
    assertThat(result(id)).containsEntry("status", 201L).containsEntry("body", "{\"név\": 1.10}");
    assertThat(Json.write(result(id).get("json"))).isEqualTo("{\"név\":1.10}");
    assertThat(Json.object(result(id).get("headers"))).containsEntry("x-id", "7");
  }

  @Test
  void aBodyThatOnlyClaimsToBeJsonIsStillAResult() throws IOException {
    String url = serve(exchange -> answer(exchange, 200, "ok", "Content-Type", "application/json"));
    assertThat(result(run("url: '" + url + "'")))
        .containsEntry("body", "ok")
        .doesNotContainKey("json");
    assertThat(seen.get(0).headers().containsKey("Idempotency-Key")).isFalse();
    run("url: '" + url + "', method: DELETE, headers: {idempotency-key: mine}");
    assertThat(seen.get(1).headers().get("Idempotency-Key")).containsExactly("mine");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "429|7200|PT2H",
        "503|Mon, 01 Mar 2027 12:00:00 GMT|PT3H",
        "408|99999999999999999999999|PT24H"
      })
  void retriesNoSoonerThanTheServerAsksWithTheSameKey(int status, String after, Duration wait)
      throws IOException {
    String url =
        serve(
            exchange ->
                answer(exchange, seen.size() == 1 ? status : 200, "", "Retry-After", after));
    long id = run("url: '" + url + "', body: x");
    assertThat(job(id).attempts()).isEqualTo(1);
    assertThat(job(id).dueAt()).isEqualTo(clock.instant().plus(wait));
    clock.advance(wait);
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(seen.get(1).headers().getFirst("Idempotency-Key"))
        .isNotBlank()
        .isEqualTo(seen.get(0).headers().getFirst("Idempotency-Key"));
  }

  @Test
  void aLoopWaitsAsLongAsTheServerAsksToo() throws IOException {
    String url = serve(exchange -> answer(exchange, 429, "", "Retry-After", "7200"));
    write(
        "workflows/w.yaml",
        "steps:\n- {name: a, for-each: {list: [1, 2]}, uses: http, with: {url: '" + url + "'}}");
    long id = enqueue("w");
    tick();
    assertThat(job(id).dueAt()).isEqualTo(clock.instant().plus(Duration.ofHours(2)));
  }

  @Test
  void aClientErrorFailsTheJobAtOnceWithAnExcerpt() throws IOException {
    long id =
        run(
            "url: '"
                + serve(exchange -> answer(exchange, 404, "no such order " + "x".repeat(5000)))
                + "'");
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("answered 404: no such order").hasSizeLessThan(300);
  }

  @Test
  void aDroppedConnectionIsAFailedAttempt() throws IOException {
    long id = run("url: '" + serve(HttpExchange::close) + "', body: x");
    assertThat(job(id).attempts()).isEqualTo(1);
    assertThat(position(id)).isEqualTo("pending a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "url: 'URL', headers: {X-A: '${{ data.lines }}'}|line break",
        "url: 'URL', headers: {\"X\\nA\": b}|line break",
        "url: 'URL', headers: {Content-Length: 1}|cannot be set",
        "url: 'URL', headers: {X-A: '${{ data.text }}'}|ASCII",
        "url: 'URL', json: 1, body: x|not both",
        "url: 'file:notes.txt'|http:// or https://"
      })
  void aBadRequestIsRefusedUnsent(String with, String error) throws IOException {
    long id = run(with.replace("URL", serve(exchange -> answer(exchange, 200, ""))));
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains(error);
    assertThat(seen).isEmpty();
  }

  @Test
  void anEndlessBodyIsRefusedAtTheLimit() throws IOException {
    long id =
        run(
            "url: '"
                + serve(
                    exchange -> {
                      exchange.sendResponseHeaders(200, 0);
                      while (true) {
                        exchange.getResponseBody().write(new byte[8192]);
                      }
                    })
                + "'");
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("over the limit of 1 MiB");
    until(() -> hungUp.getCount() == 0);
  }

  @Test
  void aStalledBodyEndsWithTheStepsTimeout() throws Exception {
    long id =
        start(
            "url: '"
                + serve(
                    exchange -> {
                      answer(exchange, 200, "begun");
                      exchange.getResponseBody().flush();
                      clock.advance(Duration.ofMinutes(2));
                      until(() -> trace.contains("over"));
                    })
                + "'");
    tick();
    trace.add("over");
    assertThat(job(id).error()).isEqualTo("timed out after 1m");
    assertThat(log(id)).doesNotContain("ignores its interrupt");
  }

  @Test
  void headersFollowARedirectOnlyWithinTheirOrigin() throws IOException {
    String other = serve(exchange -> answer(exchange, 200, "there"));
    String url =
        serve(
            exchange -> answer(exchange, 307, "", "Location", seen.size() == 1 ? "/next" : other));
    assertThat(result(run("url: '" + url + "', headers: {Authorization: a, X-Key: b}")))
        .containsEntry("body", "there");
    assertThat(seen)
        .extracting(each -> each.headers().getFirst("X-Key"))
        .containsExactly("b", "b", null);
    assertThat(seen.get(2).headers().containsKey("Authorization")).isFalse();
    assertThat(job(run("url: '" + url + "', body: private")).error()).contains("another server");
    assertThat(seen).hasSize(4);
  }

  @Test
  void seeOtherFetchesAndACircleEnds() throws IOException {
    long id =
        run(
            "url: '"
                + serve(exchange -> answer(exchange, 303, "", "Location", "/again"))
                + "', body: x");
    assertThat(job(id).error()).contains("more than 5 times");
    assertThat(seen.get(1).line() + seen.get(1).body()).isEqualTo("GET /again");
  }

  @ParameterizedTest
  @CsvSource({"200", "403", "500"})
  void echoedSecretsAreStoredNowhere(int status) throws IOException {
    write("secrets.env", "KEY=hush/\"hush +1\nPIN=hushpin\n");
    String url =
        serve(
            exchange ->
                answer(
                    exchange,
                    status,
                    Json.write(
                        List.of(
                            seen.get(0).line(),
                            seen.get(0).headers().getFirst("X-Key"),
                            seen.get(0).headers().getFirst("Authorization"))),
                    "Content-Type",
                    "application/json",
                    "X-Echo",
                    seen.get(0).line().toLowerCase(Locale.ROOT)));
    long id =
        run(
            "url: '"
                + url.replace("//", "//me:${{ secrets.PIN }}@")
                + "/${{ secrets.KEY }}?k=${{ secrets.KEY }}', headers: {X-Key: '${{ secrets.KEY"
                + " }}'}");
    assertThat(seen.get(0).headers().getFirst("Authorization")).isEqualTo("Basic bWU6aHVzaHBpbg==");
    assertThat(job(id) + log(id) + notices)
        .contains("GET /***?k=***")
        .doesNotContain("hush", "bWU6");
  }

  @Test
  void aLongSecretInAParameterOfTheWrongTypeIsNotQuotedInPart() throws IOException {
    write("secrets.env", "KEY=" + "hush".repeat(50));
    long id =
        run(
            "url: '"
                + serve(HttpExchange::close)
                + "', headers: 'Authorization: ${{ secrets.KEY }}'");
    assertThat(job(id).error()).contains("'headers'").doesNotContain("hush");
  }
}
