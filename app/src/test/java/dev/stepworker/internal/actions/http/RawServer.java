package dev.stepworker.internal.actions.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** An HTTP server on loopback that says exactly what a test wants. One char is one byte. */
public final class RawServer implements AutoCloseable {
  /** A request as it arrived. */
  record Seen(String line, List<String> headers, String body) {
    /** Empty if there is none. */
    String header(String name) {
      return headers.stream()
          .filter(each -> each.regionMatches(true, 0, name + ":", 0, name.length() + 1))
          .map(each -> each.substring(name.length() + 1).strip())
          .findFirst()
          .orElse("");
    }

    String target() {
      return line.split(" ", -1)[1];
    }
  }

  /** Answers a request, and gives whether the connection stays open for another. */
  interface Handler {
    boolean answer(Seen request, Socket client) throws IOException;
  }

  final List<Seen> seen = new CopyOnWriteArrayList<>();
  final AtomicInteger connections = new AtomicInteger();
  private final ServerSocket listener;

  RawServer(ServerSocket listener, Handler handler) {
    this.listener = listener;
    inBackground(
        () -> {
          while (true) {
            Socket client = listener.accept();
            connections.incrementAndGet();
            inBackground(() -> converse(client, handler));
          }
        });
  }

  public static ServerSocket listen(String address) throws IOException {
    return new ServerSocket(0, 50, InetAddress.getByName(address));
  }

  /** A whole reply, which says that the connection ends with it. */
  static String reply(int status, String body, String... headers) {
    StringBuilder head = new StringBuilder("HTTP/1.1 " + status + " X\r\nConnection: close\r\n");
    for (String header : headers) {
      head.append(header).append("\r\n");
    }
    return head + "Content-Length: " + body.length() + "\r\n\r\n" + body;
  }

  public static void write(Socket to, String bytes) throws IOException {
    to.getOutputStream().write(bytes.getBytes(ISO_8859_1));
  }

  /** Joins a client to a server on loopback until one of them hangs up, as a proxy does. */
  static void tunnel(Socket client, int port) throws IOException {
    try (Socket server = new Socket("127.0.0.1", port)) {
      inBackground(
          () -> {
            try (server) {
              client.getInputStream().transferTo(server.getOutputStream());
            }
          });
      server.getInputStream().transferTo(client.getOutputStream());
    }
  }

  int port() {
    return listener.getLocalPort();
  }

  String url() {
    return "http://127.0.0.1:" + port();
  }

  Seen last() {
    return seen.get(seen.size() - 1);
  }

  private void converse(Socket client, Handler handler) throws IOException {
    try (client) {
      InputStream in = client.getInputStream();
      Seen request;
      do {
        String line = line(in);
        List<String> headers = new ArrayList<>();
        for (String header = line(in); !header.isEmpty(); header = line(in)) {
          headers.add(header);
        }
        int length = Integer.parseInt("0" + new Seen(line, headers, "").header("Content-Length"));
        request = new Seen(line, headers, new String(in.readNBytes(length), ISO_8859_1));
        seen.add(request);
      } while (handler.answer(request, client));
    }
  }

  public static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new IOException("closed");
      }
      line.append((char) c);
    }
    return line.toString().replace("\r", "");
  }

  /** Work on a socket, which ends when that is closed. */
  public interface SocketWork {
    void run() throws IOException;
  }

  public static void inBackground(SocketWork work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException e) {
                // The other side has hung up, or the test is over.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
