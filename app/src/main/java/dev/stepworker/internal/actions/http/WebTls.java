package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.stepworker.internal.actions.network.TrustedAuthorities;
import java.io.IOException;
import java.net.Socket;
import java.security.cert.X509Certificate;
import java.util.List;
import javax.net.ssl.SNIServerName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.StandardConstants;
import org.apache.hc.client5.http.ssl.DefaultHostnameVerifier;
import org.apache.hc.client5.http.ssl.TlsSocketStrategy;
import org.apache.hc.core5.http.protocol.HttpContext;
import org.jspecify.annotations.Nullable;

/**
 * Starts TLS on a connection. It announces and checks the host's name itself, because Java does
 * neither for a name with an underscore.
 */
final class WebTls implements TlsSocketStrategy {
  private final TrustedAuthorities authorities;
  private @Nullable SSLContext tls;

  WebTls(TrustedAuthorities authorities) {
    this.authorities = authorities;
  }

  @Override
  public SSLSocket upgrade(
      Socket plain, String target, int port, Object attachment, HttpContext context)
      throws IOException {
    String host = target.replaceAll("^\\[|[.\\]]$", "");
    SSLSocket socket = (SSLSocket) tls().getSocketFactory().createSocket(plain, host, port, true);
    try {
      if (!NoProxy.isAddress(host)) {
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setServerNames(
            List.of(
                new SNIServerName(StandardConstants.SNI_HOST_NAME, host.getBytes(US_ASCII)) {}));
        socket.setSSLParameters(parameters);
      }
      socket.setSoTimeout(WebClient.CONNECT_TIMEOUT.toMillisecondsIntBound());
      socket.startHandshake();
      socket.setSoTimeout(0);
      new DefaultHostnameVerifier()
          .verify(host, (X509Certificate) socket.getSession().getPeerCertificates()[0]);
      return socket;
    } catch (IOException | RuntimeException e) {
      plain.close();
      throw e;
    }
  }

  /**
   * Builds the context on first use, so that a request without TLS does not wait for the trusted
   * certificates to be read.
   */
  private synchronized SSLContext tls() {
    if (tls == null) {
      tls = authorities.context();
    }
    return tls;
  }
}
