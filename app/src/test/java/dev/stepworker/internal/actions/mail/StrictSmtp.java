package dev.stepworker.internal.actions.mail;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.actions.http.RawServer;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A mail server on loopback with the limits that real ones have, and that GreenMail lacks. */
final class StrictSmtp implements AutoCloseable {
  /** A mail that was accepted, with a char for each byte of its text. */
  record Mail(String fromCommand, List<String> recipients, String text) {}

  final List<Mail> accepted = new CopyOnWriteArrayList<>();

  /** Replies to RCPT, by address. */
  final Map<String, String> refused = new ConcurrentHashMap<>();

  volatile String extension = "HELP";
  volatile String tooMany = "452 4.5.3 Too many recipients";

  /** After this many mails, the server says {@link #afterQuota} to each. */
  volatile int quota = Integer.MAX_VALUE;

  volatile String afterQuota = "451 4.3.0 Try later";

  private final ServerSocket listener = RawServer.listen("127.0.0.1");

  StrictSmtp() throws IOException {
    RawServer.inBackground(
        () -> {
          while (true) {
            Socket client = listener.accept();
            RawServer.inBackground(() -> converse(client));
          }
        });
  }

  int port() {
    return listener.getLocalPort();
  }

  /** One entry for each copy. */
  List<String> recipients() {
    return accepted.stream().flatMap(mail -> mail.recipients().stream()).toList();
  }

  private void converse(Socket client) throws IOException {
    try (client) {
      InputStream in = new BufferedInputStream(client.getInputStream());
      String from = "";
      List<String> recipients = new ArrayList<>();
      String reply = "220 strict";
      while (true) {
        RawServer.write(client, reply + "\r\n");
        String line = new String(RawServer.line(in).getBytes(ISO_8859_1), UTF_8);
        reply = "250 OK";
        switch (line.substring(0, 4)) {
          case "EHLO" -> reply = "250-strict\r\n250 " + extension;
          case "MAIL" -> {
            from = line;
            recipients.clear();
          }
          case "RCPT" -> {
            String address = line.substring(line.indexOf('<') + 1, line.lastIndexOf('>'));
            reply = recipients.size() == 100 ? tooMany : refused.getOrDefault(address, reply);
            if (reply.startsWith("2")) {
              recipients.add(address);
            }
          }
          case "DATA" -> {
            RawServer.write(client, "354 Go on\r\n");
            reply = take(new Mail(from, List.copyOf(recipients), text(in)));
          }
          default -> {}
        }
      }
    }
  }

  private static String text(InputStream in) throws IOException {
    StringBuilder text = new StringBuilder();
    for (String line = RawServer.line(in); !line.equals("."); line = RawServer.line(in)) {
      text.append(line.startsWith(".") ? line.substring(1) : line).append("\r\n");
    }
    return text.toString();
  }

  private String take(Mail mail) {
    if (mail.text().lines().anyMatch(line -> line.length() > 998)) {
      return "500 5.5.2 Line too long";
    } else if (accepted.size() >= quota) {
      return afterQuota;
    }
    accepted.add(mail);
    return "250 Queued";
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
