package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;

/** Stands before GreenMail on loopback, to add STARTTLS and replies that it never gives. */
final class SmtpFront implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"));
  private final SSLContext tls;

  /** Replies by command, in place of GreenMail's. An empty one is silence. */
  final Map<String, String> replies = new ConcurrentHashMap<>();

  final List<String> commands = new CopyOnWriteArrayList<>();

  SmtpFront(int backPort, SSLContext tls) throws IOException {
    this.tls = tls;
    new Thread(
            () -> {
              while (!listener.isClosed()) {
                try (Socket client = listener.accept();
                    Socket back = new Socket("127.0.0.1", backPort)) {
                  relay(client, back);
                } catch (IOException e) {
                  commands.add("(closed)");
                }
              }
            })
        .start();
  }

  int port() {
    return listener.getLocalPort();
  }

  private void relay(Socket plain, Socket back) throws IOException {
    Socket client = plain;
    write(client, reply(back));
    while (true) {
      String line = line(client);
      String command = line.split(" ", 2)[0];
      commands.add(command);
      if (command.equals("STARTTLS")) {
        write(client, "220 go ahead");
        client = tls.getSocketFactory().createSocket(plain, null, true);
      } else if (command.equals("EHLO")
          && !(client instanceof SSLSocket)
          && !replies.containsKey(command)) {
        write(back, line);
        write(client, "250-front\r\n250-STARTTLS\r\n" + reply(back));
      } else if (!replies.containsKey(command)) {
        write(back, line);
        String reply = reply(back);
        write(client, reply);
        if (reply.startsWith("354")) {
          do {
            line = line(client);
            write(back, line);
          } while (!line.equals("."));
          write(client, replies.getOrDefault(".", reply(back)));
        }
      } else if (!replies.get(command).isEmpty()) {
        write(client, replies.get(command));
      }
    }
  }

  private static String reply(Socket from) throws IOException {
    String line = line(from);
    return line.startsWith("-", 3) ? line + "\r\n" + reply(from) : line;
  }

  private static String line(Socket from) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = from.getInputStream().read(); c != '\n'; c = from.getInputStream().read()) {
      if (c < 0) {
        throw new IOException("closed");
      }
      line.append((char) c);
    }
    return line.toString().replace("\r", "");
  }

  private static void write(Socket to, String line) throws IOException {
    to.getOutputStream().write((line + "\r\n").getBytes(UTF_8));
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
