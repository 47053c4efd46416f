package dev.stepworker.internal.actions.http;

import static dev.stepworker.internal.actions.http.RawServer.reply;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.actions.network.TestCertificate;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.util.Map;
import javax.net.ssl.SSLServerSocket;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Proxies and TLS. Only a proxy of the test's own ever sees a host name other than localhost. */
class HttpProxyTest extends HttpTestBase {
  private static TestCertificate certificate;

  @BeforeAll
  static void makeCertificate(@TempDir Path folder) throws Exception {
    certificate = TestCertificate.create(folder, "ip:127.0.0.1,dns:*.shop.test");
  }

  private Map<String, String> env(Map<String, String> variables) {
    write("worker.yaml", "env: " + Json.write(variables));
    return variables;
  }

  private RawServer secureServer() throws IOException {
    return serve(certificate.listen(), once(request -> reply(200, "secure")));
  }

  /** Tunnels every CONNECT to that server, for the login me:p@ss only. */
  private RawServer tunnelTo(RawServer server, ServerSocket listener) {
    return serve(
        listener,
        (request, client) -> {
          if (request.header("Proxy-Authorization").equals("Basic bWU6cEBzcw==")) {
            RawServer.write(client, "HTTP/1.0 200 Connection established\r\n\r\n");
            RawServer.tunnel(client, server.port());
          } else {
            RawServer.write(client, reply(407, "", "Proxy-Authenticate: Basic realm=p"));
          }
          return false;
        });
  }

  @ParameterizedTest
  @CsvSource({
    "http_proxy,http://me:p%40ss@PROXY/,,proxy",
    "http_proxy,PROXY,,proxy",
    "all_proxy,PROXY,,proxy",
    "ALL_PROXY,PROXY,,proxy",
    "https_proxy,PROXY,,direct",
    "http_proxy,'',,direct",
    "http_proxy,PROXY,*,direct",
    "http_proxy,PROXY,'a.test, 127.0.0.1',direct",
    "http_proxy,PROXY,127.0.0.0/8,direct",
    "http_proxy,PROXY,'0.0.1,127.0.0.2/32',proxy"
  })
  void theProxyIsChosenAsCurlDoes(String name, String value, String noProxy, String way)
      throws Exception {
    RawServer server = serve(reply(200, "direct"));
    RawServer proxy = serve(reply(200, "proxy"));
    Map<String, String> env =
        env(
            Map.of(
                name,
                value.replace("PROXY", "127.0.0.1:" + proxy.port()),
                "no_proxy",
                noProxy == null ? "" : noProxy));
    assertThat(curl(env, server.url() + "/a?b")).isEqualTo(way);
    assertThat(result(get(server.url() + "/a?b"))).containsEntry("body", way);
    RawServer reached = way.equals("proxy") ? proxy : server;
    assertThat(reached.last().line()).isEqualTo(reached.seen.get(0).line());
    assertThat(reached.last().header("Proxy-Authorization"))
        .isEqualTo(reached.seen.get(0).header("Proxy-Authorization"));
  }

  @Test
  void aStepsProxyComesFirstAndOtherVariablesAreNotWorkedOut() throws IOException {
    RawServer server = serve(reply(200, "direct"));
    env(Map.of("http_proxy", serve(reply(200, "the home's")).url()));
    write(
        "workflows/w.yaml",
        """
        env: {LATER: '${{ data.r.body }}'}
        steps:
        - {name: a, uses: http, save-as: r, env: {http_proxy: '%s'}, with: {url: '%s'}}
        """
            .formatted(serve(reply(200, "the step's")).url(), server.url()));
    long id = enqueue("w");
    tick();
    assertThat(result(id)).containsEntry("body", "the step's");
  }

  @Test
  void javasOwnProxyAppliesWhereNoVariableNamesOne() throws IOException {
    RawServer proxy = serve(reply(200, "proxy"));
    ProxySelector usual = ProxySelector.getDefault();
    ProxySelector.setDefault(ProxySelector.of(new InetSocketAddress("127.0.0.1", proxy.port())));
    try {
      assertThat(result(get(serve(reply(200, "direct")).url()))).containsEntry("body", "proxy");
    } finally {
      ProxySelector.setDefault(usual);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "my_app.test:8080,my_app.test:8080",
    "straße.test,xn--strae-oqa.test",
    "BÜCHER.test,xn--bcher-kva.test",
    "app.1st,app.1st"
  })
  void aHostNameIsSentAsCurlDoes(String host, String sent) throws Exception {
    RawServer proxy = serve(reply(200, "proxy"));
    curl(env(Map.of("http_proxy", proxy.url())), "http://" + host + "/");
    result(get("http://" + host + "/"));
    assertThat(proxy.seen).extracting(each -> each.header("Host")).containsExactly(sent, sent);
  }

  @ParameterizedTest
  @CsvSource({"http", "https"})
  void httpsIsTunnelledAndOnlyTheProxySeesItsLogin(String scheme) throws Exception {
    RawServer server = secureServer();
    RawServer proxy =
        tunnelTo(
            server, scheme.equals("http") ? RawServer.listen("127.0.0.1") : certificate.listen());
    env(
        Map.of(
            "HTTPS_PROXY",
            scheme + "://me:p%40ss@127.0.0.1:" + proxy.port(),
            "SSL_CERT_FILE",
            certificate.pem().toString()));
    String authority = "127.0.0.1:" + server.port();
    assertThat(result(get("https://you:pw@" + authority + "/a"))).containsEntry("body", "secure");
    assertThat(proxy.seen)
        .extracting(RawServer.Seen::line)
        .containsExactly("CONNECT " + authority + " HTTP/1.1");
    assertThat(proxy.last().header("Authorization")).isEmpty();
    assertThat(server.last().header("Proxy-Authorization")).isEmpty();
    assertThat(server.last().target()).isEqualTo("/a");
  }

  @Test
  void theCertificateBehindATunnelMustNameTheHost() throws Exception {
    RawServer proxy = tunnelTo(secureServer(), RawServer.listen("127.0.0.1"));
    Map<String, String> env =
        env(
            Map.of(
                "https_proxy",
                "me:p%40ss@127.0.0.1:" + proxy.port(),
                "SSL_CERT_FILE",
                certificate.pem().toString()));
    assertThat(result(get("https://app.shop.test"))).containsEntry("body", "secure");
    assertThat(proxy.last().target()).isEqualTo("app.shop.test:443");
    assertThat(curl(env, "https://app.shop.test")).isEqualTo("secure");
    assertThat(result(get("https://app.shop.test./"))).containsEntry("body", "secure");
    assertThat(job(get("https://app.other.test")).error()).contains("certificate", "other.test");
    assertThat(job(get("https://a.b.shop.test")).error()).contains("certificate", "a.b.shop.test");
  }

  /** Java's TLS server refuses such a name, so the proxy reads the greeting itself. */
  @Test
  void aNameWithAnUnderscoreIsAnnouncedInTls() throws IOException {
    RawServer proxy =
        serve(
            RawServer.listen("127.0.0.1"),
            (request, client) -> {
              RawServer.write(client, "HTTP/1.1 200 OK\r\n\r\n");
              InputStream in = client.getInputStream();
              in.skipNBytes(3);
              trace.add(new String(in.readNBytes(in.read() << 8 | in.read()), US_ASCII));
              return false;
            });
    env(Map.of("https_proxy", proxy.url()));
    get("https://my_app.shop.test");
    assertThat(trace).singleElement().asString().contains("my_app.shop.test");
  }

  @Test
  void aProxysRefusalIsNotTakenForTheServers() throws IOException {
    RawServer server = secureServer();
    String url = "https://127.0.0.1:" + server.port();
    RawServer proxy = tunnelTo(server, RawServer.listen("127.0.0.1"));
    env(Map.of("https_proxy", "me:wrong@127.0.0.1:" + proxy.port()));
    long id = get(url);
    assertThat(position(id)).isEqualTo("failed a");
    assertThat(job(id).error())
        .contains("the proxy " + proxy.url() + " answered 407", "https_proxy")
        .doesNotContain("wrong");
    RawServer portal = serve(reply(302, "", "Location: " + url + "/login"));
    env(Map.of("https_proxy", portal.url()));
    assertThat(job(get(url)).error()).contains("the proxy " + portal.url() + " answered 302");
    assertThat(portal.seen).hasSize(1);
  }

  @Test
  void aSocksProxyLooksUpTheHostItself() throws IOException {
    RawServer server = serve(reply(200, "behind"));
    try (ServerSocket socks = RawServer.listen("127.0.0.1")) {
      RawServer.inBackground(
          () -> {
            try (Socket client = socks.accept()) {
              InputStream in = client.getInputStream();
              in.readNBytes(in.readNBytes(2)[1]);
              RawServer.write(client, "\5\0");
              trace.add(new String(in.readNBytes(in.readNBytes(5)[4]), US_ASCII));
              in.readNBytes(2);
              RawServer.write(client, "\5\0\0\1\0\0\0\0\0\0");
              RawServer.tunnel(client, server.port());
            }
          });
      env(Map.of("all_proxy", "socks5h://127.0.0.1:" + socks.getLocalPort()));
      assertThat(result(get("http://localhost:" + server.port()))).containsEntry("body", "behind");
      assertThat(trace).containsExactly("localhost");
    }
  }

  @ParameterizedTest
  @CsvSource({"ftp://127.0.0.1:PORT", "socks5://me:hush@127.0.0.1:PORT", "http://me:hush@:x"})
  void aProxyThatCannotBeUsedIsNotBypassed(String value) throws IOException {
    RawServer server = serve(reply(200, "direct"));
    env(Map.of("http_proxy", value.replace("PORT", "" + server.port())));
    assertThat(job(get(server.url())).error()).contains("http_proxy").doesNotContain("hush");
    assertThat(server.connections).hasValue(0);
  }

  @ParameterizedTest
  @CsvSource({"SSL_CERT_FILE", "CURL_CA_BUNDLE"})
  void aPrivateAuthorityIsTrustedOnceItIsNamed(String name) throws Exception {
    int port = secureServer().port();
    String url = "https://127.0.0.1:" + port;
    assertThat(job(get(url)).error()).contains("not signed by an authority", "SSL_CERT_FILE");
    assertThat(curl(env(Map.of(name, certificate.pem().toString())), url)).isEqualTo("secure");
    assertThat(result(get(url))).containsEntry("body", "secure");
    assertThat(job(get("https://localhost:" + port)).error()).contains("certificate", "localhost");
    env(Map.of(name, "none.pem"));
    assertThat(job(get(url)).error()).contains(name, "none.pem");
  }

  @Test
  void javasClientCertificateIsStillShownWithAPrivateAuthority() throws IOException {
    SSLServerSocket listener = (SSLServerSocket) certificate.listen();
    listener.setNeedClientAuth(true);
    RawServer server = serve(listener, once(request -> reply(200, "known")));
    env(Map.of("SSL_CERT_FILE", certificate.pem().toString()));
    System.setProperty("javax.net.ssl.keyStore", certificate.keyStore().toString());
    System.setProperty("javax.net.ssl.keyStorePassword", TestCertificate.PASSWORD);
    try {
      assertThat(result(get("https://127.0.0.1:" + server.port()))).containsEntry("body", "known");
    } finally {
      System.clearProperty("javax.net.ssl.keyStore");
      System.clearProperty("javax.net.ssl.keyStorePassword");
    }
  }

  @Test
  void aRedirectMayLeadToHttpsButNotFromIt() throws IOException {
    RawServer plain = serve(reply(200, "plain"));
    RawServer secure =
        serve(certificate.listen(), once(request -> reply(302, "", "Location: " + plain.url())));
    env(Map.of("SSL_CERT_FILE", certificate.pem().toString()));
    long id = get(serve(reply(301, "", "Location: https://127.0.0.1:" + secure.port())).url());
    assertThat(job(id).error()).contains("not encrypted");
    assertThat(plain.seen).isEmpty();
  }
}
