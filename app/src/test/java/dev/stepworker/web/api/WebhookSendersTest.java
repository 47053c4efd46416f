package dev.stepworker.web.api;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.stepworker.internal.value.Json;
import dev.stepworker.web.PageTestBase;
import dev.stepworker.web.Server;
import dev.stepworker.web.session.ServerOptions;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What real clients and webhook senders send to the API. */
@Tag("one-database")
class WebhookSendersTest extends PageTestBase {
  private static final String HOOK = "/api/events/hook?token=" + EVENT_TOKEN;
  private static final String JSON = "application/json";
  private static final String FORM = "application/x-www-form-urlencoded";
  private static final String MULTIPART = "multipart/form-data; boundary=b";
  private static final String TEXT = "{\"t\":\"é 5%\"}";

  @BeforeEach
  void declare() {
    write(
        "events/hook.yaml",
        "fields: {t: {type: string, required: false}, all: {type: json, required: false}}");
  }

  private static byte[] packed(String how, byte[] plain) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        how.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
      out.write(plain);
    }
    return bytes.toByteArray();
  }

  private static String part(String more, String content) {
    return "--b\r\nContent-Disposition: form-data; name=\"t\""
        + more
        + "\r\n\r\n"
        + content
        + "\r\n";
  }

  /** In chunks, since the client is not told the length. */
  private Reply hook(String query, String type, String encoding, byte[] body) {
    return send(
        "POST",
        HOOK + query,
        BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body)),
        "Content-Type",
        type,
        "Content-Encoding",
        encoding);
  }

  private List<String> stored() throws SQLException {
    List<String> fields = new ArrayList<>();
    for (String id : column("select id from events order by id")) {
      fields.add(Json.write(worker().events().get(Long.parseLong(id)).fields()));
    }
    return fields;
  }

  static Stream<Arguments> bodies() throws IOException {
    String latin = "; charset=ISO-8859-1";
    return Stream.of(
        arguments(JSON, "gzip", packed("gzip", TEXT.getBytes(UTF_8))),
        arguments(JSON, "deflate", packed("deflate", TEXT.getBytes(UTF_8))),
        arguments(FORM, "gzip", packed("gzip", "t=%C3%A9+5%25".getBytes(UTF_8))),
        arguments(JSON, "UTF-8", TEXT.getBytes(UTF_8)),
        arguments(JSON, "identity", ("\uFEFF" + TEXT).getBytes(UTF_8)),
        arguments(FORM, "identity", ("\uFEFF" + TEXT).getBytes(UTF_8)),
        arguments(JSON + latin, "identity", TEXT.getBytes(ISO_8859_1)),
        arguments(JSON + latin, "identity", TEXT.getBytes(UTF_8)),
        arguments(JSON + "; charset=utf8mb4", "identity", TEXT.getBytes(UTF_8)),
        arguments(JSON + "; charset=utf-16", "identity", TEXT.getBytes(UTF_16)),
        arguments(
            JSON + "; charset=utf-16le",
            "identity",
            TEXT.replace("é", "\\u00e9").getBytes(UTF_16LE)),
        arguments(FORM + latin, "identity", "t=%E9+5%25".getBytes(UTF_8)),
        arguments(FORM, "identity", "t=é 5%&".getBytes(UTF_8)),
        arguments(MULTIPART, "identity", (part("", "é 5%") + "--b--\r\n").getBytes(UTF_8)),
        arguments(
            MULTIPART,
            "identity",
            (part("; filename=\"a.txt\"\r\nContent-Type: text/plain" + latin, "é 5%") + "--b--")
                .getBytes(ISO_8859_1)));
  }

  @ParameterizedTest(name = "[{index}] {0} {1}")
  @MethodSource("bodies")
  void aBodyIsReadHoweverItIsPackedAndEncoded(String type, String encoding, byte[] body)
      throws SQLException {
    Reply reply = hook("", type, encoding, body);
    assertThat(reply.status()).as(reply.body()).isEqualTo(201);
    assertThat(stored()).containsExactly(TEXT);
  }

  static Stream<Arguments> badBodies() throws IOException {
    byte[] gzip = packed("gzip", TEXT.getBytes(UTF_8));
    return Stream.of(
        arguments(JSON, "br", gzip, 415, "packed as br"),
        arguments(JSON, "gzip", Arrays.copyOf(gzip, 15), 400, "cut off or damaged"),
        arguments(JSON, "gzip", packed("gzip", new byte[(4 << 20) + 1]), 413, "4 MiB"),
        arguments(JSON, "identity", TEXT.getBytes(ISO_8859_1), 400, "name its charset"),
        arguments(MULTIPART, "identity", part("", "a").getBytes(UTF_8), 400, "cut off"),
        arguments("multipart/form-data", "identity", new byte[1], 400, "boundary"),
        arguments(
            MULTIPART,
            "identity",
            (part("", "\u0089PNG") + "--b--").getBytes(ISO_8859_1),
            400,
            "the part 't' is not text"));
  }

  @ParameterizedTest(name = "{4}")
  @MethodSource("badBodies")
  void aBodyThatCannotBeReadIsRefusedWithItsCause(
      String type, String encoding, byte[] body, int status, String error) throws SQLException {
    Reply reply = hook("", type, encoding, body);
    assertThat(reply.body()).contains(error);
    assertThat(reply.status()).isEqualTo(status);
    assertThat(stored()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a=1&b=x&b=y                | {"a":"1","b":["x","y"]}
          charset=windows-1252&n=%80 | {"charset":"windows-1252","n":"€"}
          ["a=b"]                    | ["a=b"]
          5                          | 5
          """)
  void aFormGoesIntoOneFieldWholeAsJsonDoes(String body, String all) throws SQLException {
    hook("&field=all", FORM, "identity", body.getBytes(UTF_8));
    assertThat(stored()).containsExactly("{\"all\":" + all + "}");
  }

  /** Sends all of a request before it reads, as simple clients do, and gives the status. */
  private String status(int port, String line, String headers, String body) throws IOException {
    try (Socket socket = new Socket("127.0.0.1", port)) {
      String head = line + " HTTP/1.1\r\nHost: 127.0.0.1:" + port + "\r\n" + headers;
      socket.setSendBufferSize(8192);
      socket
          .getOutputStream()
          .write((head + "Content-Length: " + body.length() + "\r\n\r\n" + body).getBytes(UTF_8));
      return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
          .readLine()
          .substring(9, 12);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "POST //api/events/hook/?token=T,201",
    "POST /api/events/ho%6Fk?a=%zz&b={x}|&c=%E9&d[]=1&&token=T,201",
    "HEAD /api/events/hook?token=T,200",
    "HEAD /api/events/other?token=T,404",
    "HEAD /api/events/hook?token=wrong,401"
  })
  void anAddressMayBeUntidyAndMayBeTriedWithHead(String line, String status) throws Exception {
    assertThat(status(server().port(), line.replace("=T", "=" + EVENT_TOKEN), "", ""))
        .isEqualTo(status);
    assertThat(stored()).hasSize(status.equals("201") ? 1 : 0);
  }

  @Test
  void aFilterWithABarePercentIsNotDropped() throws IOException {
    String token = "Authorization: Bearer " + TOKEN + "\r\n";
    assertThat(status(server().port(), "GET /api/jobs?state=done%", token, "")).isEqualTo("400");
  }

  @Test
  void aTokenInTheAddressMayHoldAPlus() throws IOException {
    String token = "+made/by+base64/0123456789=";
    ServerOptions options = new ServerOptions("127.0.0.1", 0, null, TOKEN, token);
    try (Server server = Server.start(worker(), options, clock)) {
      assertThat(status(server.port(), "POST /api/events/hook?token=" + token, "", ""))
          .isEqualTo("201");
    }
  }

  @Test
  void longHeadersAndAnEmptyKeyAreTaken() throws Exception {
    String headers = "Idempotency-Key:\r\nX-Signed: " + "a".repeat(20_000) + "\r\n";
    for (int i = 0; i < 2; i++) {
      assertThat(status(server().port(), "POST " + HOOK, headers, "")).isEqualTo("201");
    }
    assertThat(stored()).hasSize(2);
  }

  @Test
  void aSenderThatAsksFirstIsToldToGoOnOnlyIfItMay() throws IOException {
    for (String token : List.of(EVENT_TOKEN, "wrong")) {
      try (Socket socket = new Socket("127.0.0.1", server().port())) {
        String head =
            "POST /api/events/hook?token="
                + token
                + " HTTP/1.1\r\nHost: 127.0.0.1:"
                + server().port()
                + "\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n";
        socket.getOutputStream().write(head.getBytes(UTF_8));
        assertThat(new String(socket.getInputStream().readNBytes(12), UTF_8))
            .isEqualTo(token.equals("wrong") ? "HTTP/1.1 401" : "HTTP/1.1 100");
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"hook?token=wrong,401", "other?token=T,404"})
  void theSenderOfALargeBodyCanReadAnyRefusal(String rest, String status) throws IOException {
    String line = "POST /api/events/" + rest.replace("=T", "=" + EVENT_TOKEN);
    assertThat(status(server().port(), line, "", " ".repeat(4_000_000))).isEqualTo(status);
  }
}
