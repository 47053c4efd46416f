package dev.stepworker.faults;

import static org.awaitility.Awaitility.await;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** Stands between workers and a test's PostgreSQL server, on loopback, and drops connections. */
final class CuttingProxy implements AutoCloseable {
  /** When a connection goes: the commit never arrives, or its answer does not. */
  enum Moment {
    BEFORE_COMMIT,
    AFTER_COMMIT
  }

  private interface Work {
    void run() throws IOException;
  }

  private record Cut(String text, Moment moment, Runnable meanwhile) {}

  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final AtomicReference<Cut> planned = new AtomicReference<>();
  private final URI server;
  private volatile boolean down;

  CuttingProxy(String url) throws IOException {
    server = URI.create(url);
    background(
        () -> {
          while (true) {
            Socket client = listener.accept();
            background(() -> serve(client));
          }
        });
  }

  /** The same database, through this proxy. */
  String url() {
    return "postgres://postgres@127.0.0.1:"
        + listener.getLocalPort()
        + server.getPath()
        + "?sslmode=disable";
  }

  /** Cuts, once, the commit of the next transaction that sends this text. */
  void cutCommitOf(String text, Moment moment, Runnable meanwhile) {
    planned.set(new Cut(text, moment, meanwhile));
  }

  boolean hasCut() {
    return planned.get() == null;
  }

  /** Drops all connections, and new ones until {@link #comeUp}. */
  void goDown() throws IOException {
    down = true;
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  void comeUp() {
    down = false;
  }

  private void serve(Socket client) throws IOException {
    try (client;
        Socket upstream = new Socket(InetAddress.getLoopbackAddress(), server.getPort())) {
      sockets.add(client);
      client.setTcpNoDelay(true);
      upstream.setTcpNoDelay(true);
      if (!down) {
        AtomicBoolean muted = new AtomicBoolean();
        CountDownLatch answered = new CountDownLatch(1);
        background(() -> passAnswers(upstream, client, muted, answered));
        passRequests(client, upstream, muted, answered);
      }
    }
  }

  private static void passAnswers(
      Socket upstream, Socket client, AtomicBoolean muted, CountDownLatch answered)
      throws IOException {
    byte[] buffer = new byte[8192];
    try {
      for (int n; (n = upstream.getInputStream().read(buffer)) > 0 && !muted.get(); ) {
        client.getOutputStream().write(buffer, 0, n);
      }
    } finally {
      answered.countDown();
      if (!muted.get()) {
        client.close();
      }
    }
  }

  /** Reads whole messages, as the driver prepares COMMIT once and then sends only its name. */
  private void passRequests(
      Socket client, Socket upstream, AtomicBoolean muted, CountDownLatch answered)
      throws IOException {
    DataInputStream in = new DataInputStream(new BufferedInputStream(client.getInputStream()));
    OutputStream out = upstream.getOutputStream();
    int greeting = in.readInt();
    out.write(
        ByteBuffer.allocate(greeting).putInt(greeting).put(in.readNBytes(greeting - 4)).array());
    Map<String, String> prepared = new HashMap<>();
    ByteArrayOutputStream request = new ByteArrayOutputStream();
    boolean seen = false;
    boolean commits = false;
    while (true) {
      byte type = in.readByte();
      int length = in.readInt();
      byte[] body = in.readNBytes(length - 4);
      request.write(ByteBuffer.allocate(length + 1).put(type).putInt(length).put(body).array());
      String text = new String(body, StandardCharsets.ISO_8859_1);
      String[] words = text.split("\0", 3);
      if (type == 'P') {
        prepared.put(words[0], words[1]);
      }
      commits |=
          "COMMIT".equals(type == 'B' ? prepared.get(words[1]) : type == 'Q' ? words[0] : "");
      Cut cut = planned.get();
      seen |= cut != null && text.contains(cut.text());
      if (type == 'S' || type == 'Q') {
        if (seen && commits && cut != null && planned.compareAndSet(cut, null)) {
          muted.set(true);
          if (cut.moment() == Moment.AFTER_COMMIT) {
            request.writeTo(out);
            await().until(() -> answered.getCount() == 0);
          }
          cut.meanwhile().run();
          return;
        }
        request.writeTo(out);
        request.reset();
        commits = false;
      }
    }
  }

  private static void background(Work work) {
    Thread thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException e) {
                // Every one of these threads ends with its socket.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public void close() throws IOException {
    listener.close();
    goDown();
  }
}
