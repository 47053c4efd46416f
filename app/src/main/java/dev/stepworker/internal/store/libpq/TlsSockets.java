package dev.stepworker.internal.store.libpq;

import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import org.postgresql.core.SocketFactoryFactory;
import org.postgresql.ssl.PGjdbcHostnameVerifier;

/** TLS by libpq's parameters. It is made only once a server has agreed to TLS. */
public final class TlsSockets extends SSLSocketFactory {
  /** The property that holds the {@code sslfactory} of a JDBC URL, which then does the checks. */
  static final String USERS_FACTORY = "stepworker.sslfactory";

  static final String DRIVERS = "org.postgresql.ssl.LibPQFactory";

  /** It would print two lines on standard error at every tick. Held, or its level is forgotten. */
  private static final Logger VERIFIER_LOG =
      Logger.getLogger(PGjdbcHostnameVerifier.class.getName());

  static {
    VERIFIER_LOG.setLevel(Level.OFF);
  }

  private final Properties properties;
  private final SSLSocketFactory factory;

  /** The driver calls this, with the connection's properties. */
  public TlsSockets(Properties properties)
      throws GeneralSecurityException, IOException, SQLException {
    // The driver's copy keeps some of them as defaults, which containsKey does not see.
    this.properties = new Properties();
    for (String name : properties.stringPropertyNames()) {
      this.properties.setProperty(name, properties.getProperty(name));
    }
    String users = properties.getProperty(USERS_FACTORY);
    if (users == null) {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          ClientCertificate.keyManagers(this.properties),
          new TrustManager[] {ServerTrust.of(this.properties)},
          null);
      factory = context.getSocketFactory();
    } else {
      this.properties.setProperty("sslfactory", users);
      factory = SocketFactoryFactory.getSslSocketFactory(this.properties);
    }
  }

  @Override
  public Socket createSocket(Socket plain, String host, int port, boolean autoClose)
      throws IOException {
    SSLSocket socket = (SSLSocket) factory.createSocket(plain, host, port, autoClose);
    SSLParameters settings = socket.getSSLParameters();
    settings.setProtocols(
        Stream.of(settings.getProtocols()).filter(this::isAllowed).toArray(String[]::new));
    if ("0".equals(properties.getProperty("sslsni"))) {
      settings.setServerNames(List.of());
    }
    socket.setSSLParameters(settings);
    return new FilteredTlsSocket(socket, properties) {
      @Override
      public void startHandshake() throws IOException {
        super.startHandshake();
        checkName(host, getSession());
        checkOwnCertificate(getSession());
      }
    };
  }

  /** The driver checks the name too, but its refusal does not say whose certificate it got. */
  private void checkName(String host, SSLSession session) throws SSLException {
    if ("verify-full".equals(properties.getProperty("sslmode"))
        && !properties.containsKey("sslhostnameverifier")
        && !PGjdbcHostnameVerifier.INSTANCE.verify(host, session)) {
      throw new SSLException(
          new TlsRefusal(
              "the server's certificate, of "
                  + Texts.line(session.getPeerPrincipal().getName(), 100)
                  + ", is not for the host "
                  + host
                  + ": put a name that it has in host, and if need be the address in hostaddr"));
    }
  }

  private void checkOwnCertificate(SSLSession session) throws SSLException {
    if ("require".equals(properties.getProperty("sslcertmode"))
        && session.getLocalCertificates() == null) {
      throw new SSLException(
          new TlsRefusal(
              "sslcertmode=require, but no certificate was sent"
                  + ClientCertificate.whyNone(properties)));
    }
  }

  @Override
  public Socket createSocket(String host, int port) {
    throw PlainSockets.notUsed();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw PlainSockets.notUsed();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort) {
    throw PlainSockets.notUsed();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
    throw PlainSockets.notUsed();
  }

  /** The names of the versions sort as the versions do. */
  private boolean isAllowed(String version) {
    return version.compareTo(properties.getProperty("ssl_min_protocol_version", version)) >= 0
        && version.compareTo(properties.getProperty("ssl_max_protocol_version", version)) <= 0;
  }

  @Override
  public String[] getDefaultCipherSuites() {
    return factory.getDefaultCipherSuites();
  }

  @Override
  public String[] getSupportedCipherSuites() {
    return factory.getSupportedCipherSuites();
  }
}
