package dev.stepworker.internal.engine.monitor;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * An outside monitor on loopback. A path that begins with {@code /hang} gets no answer until {@link
 * #answer}, {@code /error} gets 500, and {@code /moved} is redirected to {@code /new}.
 */
final class MonitorServer implements AutoCloseable {
  private final List<URI> requests = new CopyOnWriteArrayList<>();
  private final CountDownLatch mayAnswer = new CountDownLatch(1);
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final HttpServer server;

  MonitorServer() {
    try {
      server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    server.setExecutor(threads);
    server.createContext("/", this::handle);
    server.start();
  }

  private void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      String target = exchange.getRequestURI().toString();
      requests.add(exchange.getRequestURI());
      if (target.startsWith("/hang")) {
        mayAnswer.await();
      }
      int status = target.startsWith("/error") ? 500 : 200;
      if (target.startsWith("/moved")) {
        status = 301;
        exchange.getResponseHeaders().add("Location", target.replace("/moved", "/new"));
      }
      exchange.sendResponseHeaders(status, -1);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  String url(String path) {
    return "http://127.0.0.1:" + server.getAddress().getPort() + path;
  }

  void answer() {
    mayAnswer.countDown();
  }

  List<String> paths() {
    return requests.stream().map(URI::getPath).toList();
  }

  List<String> queries() {
    return requests.stream().map(URI::getRawQuery).toList();
  }

  @Override
  public void close() {
    answer();
    server.stop(0);
    threads.shutdownNow();
  }
}
