package dev.stepworker.web.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.LoggerFactory;

/**
 * Makes a form count once, however often a double click or a reload sends it. Every page gives its
 * forms a new {@code once} value. A form that went through leaves its redirect in the session's
 * folder, and a copy with the same values gets that redirect and changes nothing.
 */
public final class SentForms {
  private final Map<Path, CompletableFuture<Void>> underWay = new ConcurrentHashMap<>();

  void handleOnce(Request request, Routes.Handler handler) throws IOException {
    Path session =
        request.isChange() && request.bearer() == null && !request.wantsJson()
            ? request.session().orElse(null)
            : null;
    if (session == null || request.form("once").isEmpty()) {
      handler.handle(request);
      return;
    }
    Path receipt = session.resolve(fingerprint(request));
    CompletableFuture<Void> mine = new CompletableFuture<>();
    for (CompletableFuture<Void> first; (first = underWay.putIfAbsent(receipt, mine)) != null; ) {
      first.join();
    }
    try {
      if (Files.exists(receipt)) {
        repeat(request, Files.readString(receipt));
      } else {
        handler.handle(request);
        request.redirection().ifPresent(redirect -> keep(receipt, redirect));
      }
    } finally {
      underWay.remove(receipt);
      mine.complete(null);
    }
  }

  private static String fingerprint(Request request) {
    Map<String, List<String>> values = new TreeMap<>(request.form());
    // "Run now" and "Add to the queue" ask for the same job.
    values.remove("run");
    return request
        .serverContext()
        .tokens()
        .digest(request.context().path() + " " + Json.write(values));
  }

  private static void repeat(Request request, String receipt) {
    String[] urlAndNews = (receipt + "\n").split("\n", 2);
    request.redirect(
        urlAndNews[0],
        (urlAndNews[1].strip() + " The form was sent more than once, and counted once.").strip());
  }

  private static void keep(Path receipt, Request.Redirect redirect) {
    try {
      PrivateFiles.replace(receipt, (redirect.url() + "\n" + redirect.news()).getBytes(UTF_8));
    } catch (IOException e) {
      // The change has been made, and an error page would invite the person to make it again.
      LoggerFactory.getLogger(SentForms.class).warn("Cannot note that a form was sent", e);
    }
  }
}
