package dev.stepworker.internal.actions.http;

import static dev.stepworker.internal.actions.http.RawServer.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.net.ServerSocket;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where a request goes, and what it says. */
class HttpUrlTest extends HttpTestBase {
  private static final String OK = reply(200, "ok");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ``                          | /
          ?a=1                        | /?a=1
          /a/./b/../c/..              | /a/
          /../a                       | /a
          //a//b                      | //a//b
          /a%2Fb/%2e%2e/c             | /a%2Fb/%2e%2e/c
          /a;v=1/b:c@d,e+f(1)!*$&'~   | /a;v=1/b:c@d,e+f(1)!*$&'~
          /a?b[c]=1&d=../e?f&g='h'    | /a?b[c]=1&d=../e?f&g='h'
          /a[1]                       | /a[1]
          /a#b#c                      | /a
          """)
  void aUrlIsRequestedAsCurlDoes(String rest, String target) throws Exception {
    RawServer server = serve(OK);
    assertThat(curl(server.url() + rest)).isEqualTo("ok");
    assertThat(result(get(server.url() + rest))).containsEntry("body", "ok");
    assertThat(server.seen).extracting(RawServer.Seen::target).containsExactly(target, target);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          URL/files/$V       | report#2.pdf    | /files/report%232.pdf
          URL/files/$V/x     | #               | /files/%23/x
          URL/files/$V       | a%41 100%       | /files/a%2541%20100%25
          URL/files/$V       | %2e%2e/b        | /files/%252e%252e/b
          URL/files/$V       | `a `            | /files/a%20
          URL/files/$V       | a;b+c\\d[1]ü😀  | /files/a%3Bb%2Bc%5Cd%5B1%5D%C3%BC%F0%9F%98%80
          URL/files/$V:run   | a/b:c@d,e=f...  | /files/a/b:c@d,e=f...:run
          URL/files/$V.txt   | ..              | /files/...txt
          URL/v1/$V          | a%20b?c=%3D&d#e | /v1/a%20b?c=%3D&d%23e
          URL$V              | /a%20b#2        | /a%20b%232
          URL/a?b=$V         | ../#%41&+       | /a?b=..%2F%23%2541%26%2B
          URL/a/../$V        | b               | /b
          $V                 | URL/a%2Fb/../c#d | /c
          $V/b               | URL/a%20        | /a%20/b
          """)
  void dataAfterTheHostStaysText(String url, String value, String target) throws IOException {
    RawServer server = serve(OK);
    result(
        run(
            Map.of("method", "DELETE", "url", template(url, server)),
            value.replace("URL", server.url())));
    assertThat(server.seen).extracting(RawServer.Seen::target).containsExactly(target);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          URL/files/$V                | ..              | another path
          URL/files/$V/x              | .               | another path
          URL/files/$V                | a/../../b       | another path
          URL/files/.$V               | .               | another path
          URL/files/$V                | %2e%2E/b?c      | another path
          URL$V/x                     | @127.0.0.1:PORT | another server
          http://$V.0.0.1:PORT/x      | 127.0.0.1:PORT/ | another server
          """)
  void dataThatWouldLeadElsewhereIsRefusedUnsent(String url, String value, String error)
      throws IOException {
    RawServer server = serve(OK);
    long id = run(Map.of("url", template(url, server)), value.replace("PORT", "" + server.port()));
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error()).contains(error);
    assertThat(server.seen).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "DELETE,URL/files/$V,",
    "DELETE,URL/users/$V/files?a,",
    "DELETE,URL/files/a$V?b=$V,/files/a?b=",
    "DELETE,URL/files/$V$V.txt,/files/.txt",
    "GET,URL/files/$V,/files/"
  })
  void anEmptyValueNeverWidensADelete(String method, String url, String target) throws IOException {
    RawServer server = serve(OK);
    long id = run(Map.of("method", method, "url", template(url, server)), "");
    if (target == null) {
      assertThat(job(id).error()).contains("is empty");
      assertThat(server.seen).isEmpty();
    } else {
      assertThat(server.seen).extracting(RawServer.Seen::target).containsExactly(target);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "URL/projects/$V/issues,group%2Fproject,true",
    "URL/projects/$V,100%,false",
    "URL/a%252Fb/$V,c,false",
    "URL$V,/a%2Fb,false",
    "URL/a?b=$V,%2F,false"
  })
  void aValueThatLooksEncodedAndIsEncodedAgainGetsAWarning(String url, String value, boolean warns)
      throws IOException {
    long id = run(Map.of("url", template(url, serve(OK))), value);
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id).contains("looks percent-encoded")).isEqualTo(warns);
    assertThat(log(id)).doesNotContain("group");
  }

  private static String template(String url, RawServer server) {
    return url.replace("URL", server.url())
        .replace("PORT", "" + server.port())
        .replace("$V", "${{ data.v }}");
  }

  @ParameterizedTest
  @CsvSource({"me:pw", "me", ":pw", "me%40x.test:p%3A%2F%23+", "m%C3%BC:%E9", "me:a:b"})
  void aLoginIsSentAsCurlDoes(String login) throws Exception {
    RawServer server = serve(OK);
    String url = server.url().replace("//", "//" + login + "@");
    curl(url);
    result(get(url));
    assertThat(server.last().header("Authorization"))
        .startsWith("Basic ")
        .isEqualTo(server.seen.get(0).header("Authorization"));
    assertThat(server.last().header("Host")).isEqualTo("127.0.0.1:" + server.port());
  }

  @Test
  void aPasswordFromAnExpressionMayHoldAnyCharacter() throws Exception {
    RawServer server = serve(OK);
    String password = "p@s/s?w#o[r]d 5%";
    curl(server.url(), "--user", "me:" + password);
    result(run(Map.of("url", server.url().replace("//", "//me:${{ data.v }}@") + "/a"), password));
    assertThat(server.last().target()).isEqualTo("/a");
    assertThat(server.last().header("Authorization"))
        .isEqualTo(server.seen.get(0).header("Authorization"));
  }

  @Test
  void anIpv6AddressIsWrittenInBrackets() throws IOException {
    ServerSocket listener;
    try {
      listener = RawServer.listen("::1");
    } catch (IOException e) {
      listener = abort("this machine has no IPv6");
    }
    RawServer server = serve(listener, once(request -> OK));
    result(get("HTTP://[::1]:" + server.port()));
    assertThat(server.last().header("Host")).isEqualTo("[::1]:" + server.port());
  }

  @Test
  void aPlainGetHasTheHeadersThatCurlSends() throws Exception {
    RawServer server = serve(OK);
    curl(server.url(), "-A", "stepworker", "-H", "Connection: keep-alive");
    result(get(server.url()));
    assertThat(server.last().headers())
        .containsExactlyInAnyOrderElementsOf(server.seen.get(0).headers());
  }

  @Test
  void theHostHeaderMayBeGiven() throws IOException {
    RawServer server = serve(OK);
    result(
        run(
            Map.of("url", server.url(), "headers", Map.of("Host", "a.test", "Connection", "close")),
            ""));
    assertThat(server.last().headers()).contains("Host: a.test", "Connection: close");
    assertThat(server.last().headers()).filteredOn(each -> each.startsWith("Host")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"GET,x,1", "DELETE,x,1", "OPTIONS,x,1", "POST,,0", "PUT,,0", "PATCH,,0"})
  void anyMethodMayHaveABodyOrNone(String method, String body, String length) throws IOException {
    RawServer server = serve(OK);
    result(
        run(
            body == null
                ? Map.of("url", server.url(), "method", method)
                : Map.of("url", server.url(), "method", method, "body", body),
            ""));
    assertThat(server.last().line()).isEqualTo(method + " / HTTP/1.1");
    assertThat(server.last().header("Content-Length")).isEqualTo(length);
  }

  @Test
  void aBodyThatItsCharsetCannotHoldIsRefusedUnsent() throws IOException {
    RawServer server = serve(OK);
    Map<String, ?> with =
        Map.of(
            "url",
            server.url(),
            "body",
            "${{ data.v }}",
            "headers",
            Map.of("Content-Type", "text/plain; charset=iso-8859-1"));
    result(run(with, "é"));
    assertThat(job(run(with, "Łódź")).error()).contains("ISO-8859-1", "charset=utf-8");
    assertThat(server.seen).extracting(RawServer.Seen::body).containsExactly("é");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          c              | /a/b/c
          ./             | /a/b/
          ..             | /a/
          ../../../c     | /c
          /c/../d        | /d
          c//d           | /a/b/c//d
          ?r=1           | /a/b/start?r=1
          c?r=http://x/  | /a/b/c?r=http://x/
          /c[1]#top      | /c[1]
          /c d           | /c%20d
          /über/日        | /%C3%BCber/%E6%97%A5
          /%C3%BC%2F     | /%C3%BC%2F
          //HOST/c       | /c
          HTTP://HOST    | /
          """)
  void aLocationIsResolvedAsCurlDoes(String location, String target) throws Exception {
    RawServer server =
        serve(
            request ->
                request.target().equals("/a/b/start?q")
                    ? reply(
                        302,
                        "",
                        "Location: " + bytes(location).replace("HOST", request.header("Host")))
                    : reply(200, request.target()));
    assertThat(curl(server.url() + "/a/b/start?q")).isEqualToIgnoringCase(target);
    assertThat(result(get(server.url() + "/a/b/start?q"))).containsEntry("body", target);
  }

  @Test
  void aLocationThatIsNotUtf8KeepsItsBytes() throws IOException {
    RawServer server =
        serve(request -> request.target().equals("/") ? reply(301, "", "Location: /café") : OK);
    result(get(server.url()));
    assertThat(server.last().target()).isEqualTo("/caf%E9");
  }

  @ParameterizedTest
  @CsvSource({
    "301,POST,POST x",
    "302,POST,GET",
    "303,POST,GET",
    "307,POST,POST x",
    "308,POST,POST x",
    "302,PUT,PUT x",
    "303,DELETE,GET"
  })
  void eachRedirectKeepsOrDropsTheMethod(int status, String method, String then)
      throws IOException {
    RawServer server =
        serve(request -> request.target().equals("/") ? reply(status, "", "Location: /b") : OK);
    result(run(Map.of("url", server.url(), "method", method, "body", "x"), ""));
    assertThat((server.last().line().split(" ")[0] + " " + server.last().body()).strip())
        .isEqualTo(then);
  }

  @Test
  void aLoginStaysWithItsServerAndARedirectMayBringAnother() throws Exception {
    RawServer other = serve(request -> reply(200, "as " + request.header("Authorization")));
    RawServer first =
        serve(
            request ->
                reply(
                    302,
                    "",
                    "Location: "
                        + switch (request.target()) {
                          case "/" -> "/plain";
                          case "/plain" -> other.url();
                          default -> other.url().replace("//", "//you:b@");
                        }));
    String url = first.url().replace("//", "//me:a@");
    assertThat(result(get(url))).containsEntry("body", curl(url)).containsEntry("body", "as ");
    assertThat(first.seen)
        .extracting(each -> each.header("Authorization"))
        .containsOnly("Basic bWU6YQ==");
    result(get(url + "/login"));
    assertThat(other.last().header("Authorization")).isEqualTo("Basic eW91OmI=");
  }
}
