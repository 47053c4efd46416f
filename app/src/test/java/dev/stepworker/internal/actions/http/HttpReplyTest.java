package dev.stepworker.internal.actions.http;

import static dev.stepworker.internal.actions.http.RawServer.reply;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.stepworker.internal.value.Json;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What the action makes of replies. */
class HttpReplyTest extends HttpTestBase {
  private static final String HEAD = "HTTP/1.1 200 OK\r\n";
  private static final String CHUNKED = HEAD + "Transfer-Encoding: chunked\r\n\r\n";
  private static final String GZIP = "Content-Encoding: gzip";

  private static String packed(String how, String text) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        how.equals("gzip")
            ? new GZIPOutputStream(bytes)
            : new DeflaterOutputStream(bytes, new Deflater(6, how.equals("raw")))) {
      out.write(text.getBytes(ISO_8859_1));
    }
    return bytes.toString(ISO_8859_1);
  }

  static Stream<Arguments> wholeReplies() throws IOException {
    String gzip = packed("gzip", "hello");
    return Stream.of(
        arguments("gzip", reply(200, gzip, GZIP)),
        arguments("x-gzip", reply(200, gzip, "Content-Encoding: X-Gzip")),
        arguments("gzip twice", reply(200, packed("gzip", gzip), GZIP + ", gzip")),
        arguments("deflate", reply(200, packed("zlib", "hello"), "Content-Encoding: deflate")),
        arguments("bare deflate", reply(200, packed("raw", "hello"), "Content-Encoding: deflate")),
        arguments("identity", reply(200, "hello", "Content-Encoding: identity")),
        arguments("chunks", CHUNKED + "2;a=b\r\nhe\r\n3 \r\nllo\r\n0\r\nX-Sum: 1\r\n\r\n"),
        arguments(
            "chunks and a length",
            HEAD
                + "Content-Length: 2\r\nTransfer-Encoding: Chunked\r\n\r\n5\r\nhello\r\n0\r\n\r\n"),
        arguments(
            "chunked twice",
            HEAD + "Transfer-Encoding: chunked\r\n".repeat(2) + "\r\n5\r\nhello\r\n0\r\n\r\n"),
        arguments("no coding", HEAD + "Transfer-Encoding: identity\r\n\r\nhello"),
        arguments("HTTP/1.0", "HTTP/1.0 200 OK\r\n\r\nhello"),
        arguments("no length", HEAD + "\r\nhello"),
        arguments("the length twice", HEAD + "Content-Length: 5\r\n".repeat(2) + "\r\nhello"),
        arguments("more than the length", HEAD + "Content-Length: 5\r\n\r\nhello there"),
        arguments("no reason", "HTTP/1.1 200\r\nContent-Length: 5\r\n\r\nhello"),
        arguments("bare line feeds", "HTTP/1.1 200 OK\nContent-Length: 5\n\nhello"),
        arguments("a folded header", reply(200, "hello", "X-A: b", " c")),
        arguments("odd header names", reply(200, "hello", "X A: b", "X-B : c", "X-C:")),
        arguments("a long header", reply(200, "hello", "X-A: " + "b".repeat(60_000))),
        arguments("100", "HTTP/1.1 100 Continue\r\n\r\n" + reply(200, "hello")),
        arguments(
            "102 and 103",
            "HTTP/1.1 102 Processing\r\n\r\nHTTP/1.1 103 Early Hints\r\nLink: </a>\r\n\r\n"
                + reply(200, "hello")),
        arguments("201 with a Location", reply(201, "hello", "Location: /new")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("wholeReplies")
  void aBodyIsReadAsCurlDoes(String name, String reply) throws Exception {
    RawServer server = serve(reply);
    assertThat(curl(server.url(), "--compressed")).isEqualTo("hello");
    assertThat(result(get(server.url()))).containsEntry("body", "hello");
  }

  static Stream<String> sloppyReplies() {
    return Stream.of(
        reply(200, "hello", "no colon", ": no name"),
        reply(200, "hello", "X-A: b\r\n".repeat(400).strip()),
        HEAD + "Content-Length: -1\r\n\r\nhello",
        "HTTP/1.1 200OK\r\n\r\nhello",
        "HTTP/2 200\r\n\r\nhello");
  }

  /** Not every release of curl takes these. */
  @ParameterizedTest(name = "[{index}]")
  @MethodSource("sloppyReplies")
  void slipsInAReplysHeadAreForgiven(String reply) throws IOException {
    Map<String, Object> result = result(get(serve(reply).url()));
    assertThat(result).containsEntry("body", "hello");
    assertThat(Json.object(result.get("headers"))).doesNotContainKey("");
  }

  @Test
  void aReplyThatEndsAmongItsHeadersIsAFailedAttempt() throws IOException {
    long id = get(serve(HEAD + "X-A: b\r\n").url());
    assertThat(position(id)).isEqualTo("pending a");
    assertThat(job(id).error()).contains("in the middle of its answer");
  }

  static Stream<Arguments> brokenReplies() {
    return Stream.of(
        arguments("nothing", ""),
        arguments("less than the length", HEAD + "Content-Length: 9\r\n\r\nhello"),
        arguments("half a chunk", CHUNKED + "9\r\nhello"),
        arguments("no last chunk", CHUNKED + "5\r\nhello\r\n"),
        arguments("another protocol", "SSH-2.0-OpenSSH\r\n"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("brokenReplies")
  void aBrokenReplyIsOneFailedAttempt(String name, String reply) throws Exception {
    RawServer server = serve(reply);
    long id = get(server.url());
    assertThat(position(id)).isEqualTo("pending a");
    assertThat(job(id).attempts()).isEqualTo(1);
    assertThat(server.seen).hasSize(1);
    assertThat(curl(server.url())).startsWith("exit");
  }

  @ParameterizedTest
  @CsvSource({"GET,204", "GET,304", "HEAD,200"})
  void aReplyWithoutABodyIsNotWaitedFor(String method, int status) throws IOException {
    RawServer server =
        serve(
            RawServer.listen("127.0.0.1"),
            (request, client) -> {
              RawServer.write(client, "HTTP/1.1 " + status + " X\r\n" + GZIP + "\r\n\r\n");
              return true;
            });
    assertThat(result(run(Map.of("url", server.url(), "method", method), "")))
        .containsEntry("status", (long) status)
        .containsEntry("body", "");
  }

  @Test
  void theLimitIsOnTheUnpackedBytes() throws IOException {
    String most = " ".repeat(1 << 20);
    assertThat(result(get(serve(reply(200, packed("gzip", most), GZIP)).url())))
        .containsEntry("body", most);
    long id = get(serve(reply(200, packed("gzip", most + " "), GZIP)).url());
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("over the limit of 1 MiB");
  }

  @Test
  void aPackedErrorIsQuotedUnpacked() throws IOException {
    assertThat(job(get(serve(reply(400, packed("gzip", "no sku"), GZIP)).url())).error())
        .endsWith("answered 400: no sku");
  }

  @Test
  void aBodyThatCannotBeUnpackedIsNotSavedAndNotAskedForAgain() throws IOException {
    String half = packed("gzip", "hello").substring(0, 14);
    long id = get(serve(reply(200, half, GZIP)).url());
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains("damaged");
    RawServer brotli = serve(reply(200, "\u000b\u0002", "Content-Encoding: br"));
    assertThat(job(get(brotli.url())).error()).contains("packed as br", "Accept-Encoding");
    write(
        "workflows/w.yaml", "steps: [{name: a, uses: http, with: {url: '" + brotli.url() + "'}}]");
    id = enqueue("w");
    tick();
    assertThat(position(id)).as("a step that does not save the body").isEqualTo("done");
  }

  @ParameterizedTest
  @CsvSource({"gzip", "UTF-8", "none"})
  void aPlainBodyWithAWrongEncodingIsKept(String encoding) throws IOException {
    assertThat(result(get(serve(reply(200, "hello", "Content-Encoding: " + encoding)).url())))
        .containsEntry("body", "hello");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                         | UTF-8        | true
          ``                         | UTF-16LE     | true
          ``                         | UTF-16BE     | true
          ; charset=iso-8859-1       | UTF-8        | true
          ; charset=utf-16           | UTF-16LE     | true
          ;CHARSET="Windows-1252"    | windows-1252 | false
          ; charset='iso-8859-15'    | ISO-8859-15  | false
          ; charset=iso-8859-1       | windows-1252 | false
          ; charset=utf8mb4          | UTF-8        | false
          """)
  void textIsReadByItsByteOrderMarkOrElseItsCharset(String label, String charset, boolean marked)
      throws IOException {
    byte[] body = ((marked ? "\uFEFF" : "") + "[\"é€\"]").getBytes(charset);
    RawServer server =
        serve(reply(200, new String(body, ISO_8859_1), "Content-Type: application/json" + label));
    assertThat(Json.write(result(get(server.url())).get("json"))).isEqualTo("[\"é€\"]");
  }

  @Test
  void theLogSaysWhenABodyIsNotText() throws IOException {
    long id = get(serve(reply(200, "café")).url());
    assertThat(result(id)).containsEntry("body", "caf\uFFFD");
    assertThat(log(id)).contains("is not text in UTF-8");
  }

  @Test
  void repeatedHeadersAreJoinedAndUtf8IsRead() throws IOException {
    RawServer server =
        serve(reply(200, "", "Link: <a>", "link: <b>", bytes("X-File: ü日.pdf"), "X-Old: é"));
    assertThat(Json.object(result(get(server.url())).get("headers")))
        .containsEntry("link", "<a>, <b>")
        .containsEntry("x-file", "ü日.pdf")
        .containsEntry("x-old", "é");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          403 | 7200                            | PT2H
          413 | 7200                            | PT2H
          429 | 7199.5                          | PT2H
          503 | Monday, 01-Mar-27 12:00:00 GMT  | PT3H
          503 | Mon Mar  1 12:00:00 2027        | PT3H
          503 | Mon, 1 Mar 2027 13:00:00 +0100  | PT3H
          503 | Mon, 01 Mar 2027 12:00:00 UTC   | PT3H
          429 | 2027-03-01T12:00:00Z            | PT3H
          """)
  void retryAfterIsHonouredInAnyFormAndWithAnyError(int status, String after, Duration wait)
      throws IOException {
    long id = get(serve(reply(status, "", "Retry-After: " + after)).url());
    assertThat(position(id)).isEqualTo("pending a");
    assertThat(job(id).dueAt()).isEqualTo(clock.instant().plus(wait));
  }

  @ParameterizedTest
  @CsvSource({
    "403,X: y,failed",
    "403,Retry-After: never,failed",
    "409,X: y,failed",
    "425,X: y,pending",
    "503,Retry-After: 0,pending",
    "401,WWW-Authenticate: Basic realm=a,failed"
  })
  void anErrorIsSentOnceAndRetriedOnlyIfItMayPass(int status, String header, String state)
      throws IOException {
    RawServer server = serve(reply(status, "", header));
    long id = run(Map.of("url", server.url().replace("//", "//me:pw@"), "body", "x"), "");
    assertThat(position(id)).isEqualTo(state + " a");
    assertThat(server.seen).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"POST,done", "GET,failed a"})
  void aConflictWithAnEarlierAttemptOfTheSameKeyIsRetried(String method, String end)
      throws IOException {
    int[] statuses = {504, 409, 200};
    int[] next = {0};
    RawServer server = serve(request -> reply(statuses[next[0]++], ""));
    long id = run(Map.of("url", server.url(), "method", method), "");
    for (int retries = 0; retries < 2; retries++) {
      clock.advance(Duration.ofHours(1));
      tick();
    }
    assertThat(position(id)).isEqualTo(end);
  }

  @Test
  void aConflictAfterACrashIsRetried() throws Exception {
    String url = serve(reply(409, "")).url();
    write(
        "workflows/w.yaml", "steps: [{name: a, uses: http, with: {body: x, url: '" + url + "'}}]");
    long id = enqueue("w");
    sql("update jobs set crashes = 1");
    tick();
    assertThat(position(id)).isEqualTo("pending a");
    assertThat(job(id).error()).contains("409");
  }

  @Test
  void aRefusalThatComesDuringTheUploadIsRead() throws IOException {
    try (ServerSocket listener = RawServer.listen("127.0.0.1")) {
      RawServer.inBackground(
          () -> {
            try (Socket client = listener.accept()) {
              RawServer.line(client.getInputStream());
              RawServer.write(client, reply(413, "too big"));
            }
          });
      String url = "http://127.0.0.1:" + listener.getLocalPort();
      long id = run(Map.of("url", url, "body", "${{ data.v + data.v }}"), "x".repeat(3_900_000));
      assertThat(job(id).error()).endsWith("answered 413: too big");
    }
  }

  @Test
  void aRequestThatIsDroppedOnAKeptConnectionIsNotRepeated() throws IOException {
    RawServer server =
        serve(
            RawServer.listen("127.0.0.1"),
            (request, client) -> {
              boolean answers = request.target().equals("/1");
              RawServer.write(client, answers ? HEAD + "Content-Length: 0\r\n\r\n" : "");
              return answers;
            });
    write(
        "workflows/w.yaml",
        "steps: [{name: a, for-each: {list: [1, 2]}, uses: http, with: {url: '"
            + server.url()
            + "/${{ item }}'}}]");
    long id = enqueue("w");
    tick();
    assertThat(server.seen).extracting(RawServer.Seen::target).containsExactly("/1", "/2");
    assertThat(job(id).error()).contains("hung up");
  }
}
