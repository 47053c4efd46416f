package dev.stepworker.internal.actions.http;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentLengthStrategy;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.HttpMessage;
import org.apache.hc.core5.http.NoHttpResponseException;
import org.apache.hc.core5.http.ProtocolException;
import org.apache.hc.core5.http.impl.io.HttpRequestExecutor;
import org.apache.hc.core5.http.io.HttpClientConnection;
import org.apache.hc.core5.http.io.HttpResponseInformationCallback;
import org.apache.hc.core5.http.message.MessageSupport;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/** Writes one request to a connection and reads the reply's head, as tolerantly as curl does. */
final class WebExchange extends HttpRequestExecutor {
  /** The context's attribute for the proxy's login, in Base64. */
  static final String PROXY_LOGIN = "stepworker.proxy-login";

  /** The context's attribute that is set if a proxy refused a tunnel. */
  static final String TUNNEL_REFUSED = "stepworker.tunnel-refused";

  @Override
  public ClassicHttpResponse execute(
      ClassicHttpRequest request,
      HttpClientConnection connection,
      @Nullable HttpResponseInformationCallback informed,
      HttpContext context)
      throws IOException, HttpException {
    boolean opensTunnel = request.getMethod().equals("CONNECT");
    // A request inside a tunnel is for the server alone.
    if (context.getAttribute(PROXY_LOGIN) instanceof String login
        && (opensTunnel || "http".equals(request.getScheme()))) {
      request.setHeader("Proxy-Authorization", "Basic " + login);
    }
    connection.sendRequestHeader(request);
    boolean whole = sendBody(request, connection);
    ClassicHttpResponse response;
    do {
      response = connection.receiveResponseHeader();
      if (response == null) {
        throw new NoHttpResponseException("no answer");
      }
    } while (response.getCode() < 200);
    if (!whole && response.getCode() < 300) {
      throw new IOException("the server hung up before it had the whole request");
    }
    if (opensTunnel && response.getCode() != 200) {
      context.setAttribute(TUNNEL_REFUSED, true);
    }
    if (MessageSupport.canResponseHaveBody(request.getMethod(), response)) {
      connection.receiveResponseEntity(response);
    }
    return response;
  }

  /**
   * Returns false if the server hung up during the body, as some do once they have sent their
   * refusal.
   */
  private static boolean sendBody(ClassicHttpRequest request, HttpClientConnection connection)
      throws HttpException {
    try {
      if (request.getEntity() != null) {
        connection.sendRequestEntity(request);
      }
      connection.flush();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  /**
   * Works out the body's length. The library would refuse a reply that states its length or its
   * chunking twice, which some proxies do.
   */
  static long bodyLength(HttpMessage reply) throws HttpException {
    if (values(reply, "Transfer-Encoding").contains("chunked")) {
      return ContentLengthStrategy.CHUNKED;
    }
    List<String> lengths = values(reply, "Content-Length");
    if (lengths.isEmpty() || lengths.equals(List.of("-1"))) {
      return ContentLengthStrategy.UNDEFINED;
    }
    if (lengths.size() > 1 || !lengths.get(0).matches("\\d{1,18}")) {
      throw new ProtocolException("its Content-Length is not one number");
    }
    return Long.parseLong(lengths.get(0));
  }

  private static List<String> values(HttpMessage reply, String header) {
    return Arrays.stream(reply.getHeaders(header))
        .flatMap(each -> Arrays.stream(each.getValue().split(",")))
        .map(value -> value.strip().toLowerCase(Locale.ROOT))
        .distinct()
        .toList();
  }
}
