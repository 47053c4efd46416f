package dev.stepworker.internal.actions.http;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.actions.network.TrustedAuthorities;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetSocketAddress;
import java.net.NoRouteToHostException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLPeerUnverifiedException;
import org.apache.hc.client5.http.ClientProtocolException;
import org.apache.hc.client5.http.SystemDefaultDnsResolver;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.protocol.HttpClientContext;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ConnectionClosedException;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.TruncatedChunkException;
import org.apache.hc.core5.http.io.SocketConfig;
import org.apache.hc.core5.http.io.entity.ByteArrayEntity;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.net.URIAuthority;
import org.apache.hc.core5.util.TimeValue;
import org.apache.hc.core5.util.Timeout;
import org.jspecify.annotations.Nullable;

/**
 * Sends single requests, and keeps connections open between them. The library's own retries,
 * redirects and logins are off, so that nothing is sent twice without the job's log showing it.
 */
final class WebClient implements AutoCloseable {
  static final Timeout CONNECT_TIMEOUT = Timeout.ofSeconds(30);

  /**
   * Shorter than the time for which servers keep an idle connection, so that none is closed just as
   * a request goes out.
   */
  private static final TimeValue IDLE_CONNECTION_LIFE = TimeValue.ofSeconds(1);

  private final @Nullable ProxyChoice proxy;
  private final CloseableHttpClient client;

  WebClient(@Nullable ProxyChoice proxy, TrustedAuthorities authorities) {
    this.proxy = proxy;
    client =
        HttpClients.custom()
            .setConnectionManager(connections(proxy, authorities).build())
            .setProxy(proxy == null || proxy.socks() ? null : host(proxy.address()))
            .setRequestExecutor(new WebExchange())
            .setKeepAliveStrategy((response, context) -> IDLE_CONNECTION_LIFE)
            .setUserAgent(WebRequest.USER_AGENT)
            .setDefaultRequestConfig(
                RequestConfig.custom()
                    .setAuthenticationEnabled(false)
                    .setProtocolUpgradeEnabled(false)
                    .build())
            .disableAutomaticRetries()
            .disableRedirectHandling()
            .disableContentCompression()
            .disableCookieManagement()
            .disableConnectionState()
            .disableAuthCaching()
            .build();
  }

  private static PoolingHttpClientConnectionManagerBuilder connections(
      @Nullable ProxyChoice proxy, TrustedAuthorities authorities) {
    // Only the step's timeout ends the wait for an answer.
    SocketConfig.Builder sockets = SocketConfig.custom().setSoTimeout(Timeout.DISABLED);
    PoolingHttpClientConnectionManagerBuilder connections =
        PoolingHttpClientConnectionManagerBuilder.create();
    if (proxy != null && proxy.socks()) {
      sockets.setSocksProxyAddress(
          new InetSocketAddress(proxy.address().host(), proxy.address().port()));
      connections.setDnsResolver(
          new SystemDefaultDnsResolver() {
            @Override
            public List<InetSocketAddress> resolve(String host, int port) {
              return List.of(InetSocketAddress.createUnresolved(host, port));
            }
          });
    }
    return connections
        .setDefaultSocketConfig(sockets.build())
        .setTlsSocketStrategy(new WebTls(authorities))
        .setDefaultConnectionConfig(
            ConnectionConfig.custom()
                .setConnectTimeout(CONNECT_TIMEOUT)
                .setSocketTimeout(Timeout.DISABLED)
                .setValidateAfterInactivity(TimeValue.ZERO_MILLISECONDS)
                .build())
        .setConnectionFactory(
            ManagedHttpClientConnectionFactory.builder()
                .http1Config(ReplyHeadParser.LIMITS)
                .incomingContentLengthStrategy(WebExchange::bodyLength)
                .responseParserFactory(limits -> new ReplyHeadParser())
                .build());
  }

  /** Only an interrupt ends the wait for the answer. */
  WebResponse send(WebRequest request) throws IOException, InterruptedException, PermanentFailure {
    return send(request, Duration.ofNanos(Long.MAX_VALUE));
  }

  /** Waits for another thread, since sockets and name lookups ignore the step's interrupt. */
  WebResponse send(WebRequest request, Duration most)
      throws IOException, InterruptedException, PermanentFailure {
    HttpUriRequestBase message = message(request);
    FutureTask<WebResponse> exchange = new FutureTask<>(() -> exchange(request.url(), message));
    Thread thread = new Thread(exchange, "stepworker-http");
    thread.setDaemon(true);
    thread.start();
    try {
      return exchange.get(most.toNanos(), TimeUnit.NANOSECONDS);
    } catch (TimeoutException e) {
      throw new IOException("no answer came in time", e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof RuntimeException unchecked) {
        throw unchecked;
      } else if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw new IOException(reason(requireNonNullElse(e.getCause(), e)), e);
    } finally {
      // Hangs up, unless the reply was read to its end.
      message.cancel();
    }
  }

  private static HttpUriRequestBase message(WebRequest request) throws PermanentFailure {
    HttpUriRequestBase message = new HttpUriRequestBase(request.method(), URI.create("/"));
    message.setScheme(request.url().scheme());
    message.setAuthority(new URIAuthority(authority(request.url())));
    message.setPath(request.url().path() + request.url().query());
    request.headers().forEach(message::addHeader);
    if (request.body() != null) {
      message.setEntity(new ByteArrayEntity(request.bytes(), null));
    }
    return message;
  }

  private WebResponse exchange(Url url, HttpUriRequestBase message) throws IOException {
    HttpClientContext context = HttpClientContext.create();
    if (proxy != null && proxy.address().login() != null) {
      context.setAttribute(WebExchange.PROXY_LOGIN, proxy.address().login());
    }
    // The reply is not closed, since closing it would read an endless body to its end.
    ClassicHttpResponse reply = client.executeOpen(host(url), message, context);
    Map<String, List<String>> headers = new TreeMap<>();
    for (Header header : reply.getHeaders()) {
      headers
          .computeIfAbsent(header.getName().toLowerCase(Locale.ROOT), name -> new ArrayList<>())
          .add(header.getValue());
    }
    byte[] body =
        reply.getEntity() == null || WebResponse.REDIRECTS.contains(reply.getCode())
            ? new byte[0]
            : reply.getEntity().getContent().readNBytes(WebResponse.MAX_BYTES + 1);
    boolean fromProxy =
        context.getAttribute(WebExchange.TUNNEL_REFUSED) != null
            || (proxy != null && reply.getCode() == 407);
    return new WebResponse(reply.getCode(), headers, body, fromProxy);
  }

  private static HttpHost host(Url url) {
    return new HttpHost(url.scheme(), bare(url.host()), url.port());
  }

  /** The Host header leaves out the usual port, which some servers would not recognise. */
  private static HttpHost authority(Url url) {
    return new HttpHost(bare(url.host()), url.hasUsualPort() ? -1 : url.port());
  }

  private static String bare(String host) {
    return host.replaceAll("[\\[\\]]", "");
  }

  /** Describes the error in our own words, since the library's messages name its classes. */
  private static String reason(Throwable error) {
    String message = requireNonNullElse(error.getMessage(), error.toString());
    if (error instanceof UnknownHostException) {
      return "the host name is unknown";
    } else if (error instanceof ConnectException
        || error instanceof NoRouteToHostException
        || error instanceof SocketTimeoutException) {
      return "cannot connect: check the host and port, and that the server is up";
    } else if (error instanceof NoHttpResponseException) {
      return "the server hung up without an answer";
    } else if (error instanceof ConnectionClosedException
        || error instanceof TruncatedChunkException) {
      return "the server hung up in the middle of its answer";
    } else if (error instanceof ClientProtocolException) {
      return "the answer is not valid HTTP: " + message;
    } else if (error instanceof SSLPeerUnverifiedException) {
      return "the certificate is for another host: " + message;
    }
    return TrustedAuthorities.advice(error).orElse(message);
  }

  @Override
  public void close() {
    client.close(CloseMode.GRACEFUL);
  }
}
