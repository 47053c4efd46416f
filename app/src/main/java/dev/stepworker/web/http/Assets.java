package dev.stepworker.web.http;

import dev.stepworker.web.body.HttpError;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.UUID;

/** The files in the jar that pages refer to. */
public final class Assets {
  private static final Map<String, String> TYPES =
      Map.of(
          "css",
          "text/css; charset=utf-8",
          "js",
          "text/javascript; charset=utf-8",
          "svg",
          "image/svg+xml");

  private Assets() {}

  public static void addTo(Routes routes) {
    routes.get(
        "/assets/{file}",
        AccessLevel.ANYONE,
        request -> {
          String file = request.path("file");
          String type =
              file.matches("[a-z-]+\\.[a-z]+")
                  ? TYPES.get(file.substring(file.indexOf('.') + 1))
                  : null;
          if (type == null) {
            throw new HttpError(404, "there is no such file");
          }
          send(request, file, type);
        });
  }

  public static void send(Request request, String file, String type) throws IOException {
    try (InputStream in = Assets.class.getResourceAsStream("/dev/stepworker/web/" + file)) {
      if (in == null) {
        throw new HttpError(404, "there is no such file");
      }
      byte[] bytes = in.readAllBytes();
      // Javalin answers 304 if the browser has this tag.
      request
          .context()
          .header("Cache-Control", "no-cache")
          .header("ETag", "\"" + UUID.nameUUIDFromBytes(bytes) + "\"")
          .contentType(type)
          .result(bytes);
    }
  }
}
