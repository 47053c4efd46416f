package dev.stepworker.internal.store.libpq;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.SocketException;
import java.net.SocketOption;
import java.util.Properties;
import javax.net.SocketFactory;
import jdk.net.ExtendedSocketOptions;
import org.jspecify.annotations.Nullable;

/**
 * The driver's sockets, with {@code hostaddr}, the keepalive timings and a {@link StartupFilter}.
 */
public final class PlainSockets extends SocketFactory {
  private final Properties properties;

  /** The driver calls this, with the connection's properties. */
  public PlainSockets(Properties properties) {
    this.properties = properties;
  }

  @Override
  public Socket createSocket() {
    return new PlainSocket();
  }

  @Override
  public Socket createSocket(String host, int port) {
    throw notUsed();
  }

  @Override
  public Socket createSocket(InetAddress host, int port) {
    throw notUsed();
  }

  @Override
  public Socket createSocket(String host, int port, InetAddress local, int localPort) {
    throw notUsed();
  }

  @Override
  public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
    throw notUsed();
  }

  static UnsupportedOperationException notUsed() {
    return new UnsupportedOperationException("the driver connects its sockets by itself");
  }

  private final class PlainSocket extends Socket {
    private @Nullable OutputStream filtered;

    @Override
    public void connect(SocketAddress named, int timeout) throws IOException {
      String address = properties.getProperty("hostaddr");
      super.connect(
          address == null
              ? named
              : new InetSocketAddress(address, ((InetSocketAddress) named).getPort()),
          timeout);
      set(ExtendedSocketOptions.TCP_KEEPIDLE, "keepalives_idle");
      set(ExtendedSocketOptions.TCP_KEEPINTERVAL, "keepalives_interval");
      set(ExtendedSocketOptions.TCP_KEEPCOUNT, "keepalives_count");
    }

    private void set(SocketOption<Integer> option, String keyword) throws IOException {
      int value = Integer.parseInt(properties.getProperty(keyword, "0"));
      if (value > 0 && supportedOptions().contains(option)) {
        try {
          setOption(option, value);
        } catch (SocketException e) {
          throw new SocketException("the system does not allow so large a " + keyword);
        }
      }
    }

    @Override
    public synchronized OutputStream getOutputStream() throws IOException {
      if (filtered == null) {
        filtered = new StartupFilter(super.getOutputStream(), properties);
      }
      return filtered;
    }
  }
}
