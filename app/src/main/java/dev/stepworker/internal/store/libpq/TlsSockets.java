package dev.stepworker.internal.store.libpq;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import org.postgresql.core.SocketFactoryFactory;

/** TLS by libpq's parameters. It is made only once a server has agreed to TLS. */
public final class TlsSockets extends SSLSocketFactory {
  /** The property that holds the {@code sslfactory} of a JDBC URL, which then does the checks. */
  static final String USERS_FACTORY = "stepworker.sslfactory";

  static final String DRIVERS = "org.postgresql.ssl.LibPQFactory";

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
        if ("require".equals(properties.getProperty("sslcertmode"))
            && getSession().getLocalCertificates() == null) {
          throw new SSLException(
              new TlsRefusal(
                  "sslcertmode=require, but no certificate was sent"
                      + ClientCertificate.whyNone(properties)));
        }
      }
    };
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
