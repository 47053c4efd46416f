package dev.stepworker.web.job;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.LogPage;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.http.AccessLevel;
import dev.stepworker.web.http.Download;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;

/** A job's log: its end for the live view, and all of it as a file. */
public final class JobLogRoutes {
  /** A browser lays out this much at once without a pause. */
  private static final int WINDOW = 128 << 10;

  private JobLogRoutes() {}

  public static void addTo(Routes routes) {
    routes.get("/jobs/{id}/log", JobLogRoutes::tail);
    routes.get("/embed/{id}/{key}/log", AccessLevel.EMBED, JobLogRoutes::tail);
    routes.get(
        "/jobs/{id}/log.txt",
        request -> {
          long id = JobPage.job(request).id();
          Download.send(
              request,
              "text/plain",
              "job-" + id + ".log",
              out -> {
                for (LogPage page = request.worker().log(id, 0);
                    !page.text().isEmpty() && !out.checkError();
                    page = request.worker().log(id, page.next())) {
                  out.print(request.worker().mask(page.text()));
                }
              });
        });
  }

  /** What follows a position; only the end of it if a reader has fallen far behind. */
  private static void tail(Request request) {
    long id = request.id();
    long from = request.query("from", 0);
    long position = Math.max(from, HttpError.found(() -> request.worker().logPosition(id, WINDOW)));
    boolean skipped = position > from;
    StringBuilder text = new StringBuilder();
    while (text.length() < 2 * WINDOW) {
      LogPage page = request.worker().log(id, position);
      if (page.text().isEmpty()) {
        break;
      }
      text.append(page.text());
      position = page.next();
    }
    String plain = Texts.withoutColours(text.toString());
    request.json(
        200,
        new JsonObject().put("text", plain).put("next", position).put("skipped", skipped).map());
  }
}
