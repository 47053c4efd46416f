package dev.stepworker.web.job;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.CsvExportRows;
import dev.stepworker.model.EventView;
import dev.stepworker.model.FailedItem;
import dev.stepworker.model.JobView;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.http.AccessLevel;
import dev.stepworker.web.http.Download;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One job.
 *
 * @param driven whether this server is running it
 */
public record JobPage(
    JobView job,
    List<JobHold> allHolds,
    List<FailedItem> failedItems,
    @Nullable EventView event,
    boolean driven,
    String embedLink) {
  private static final int FAILED_SHOWN = 20;

  public static void addTo(Routes routes) {
    routes.get("/jobs/{id}", request -> request.render(200, "job", of(request)));
    routes.get("/jobs/{id}/failed-items.csv", JobPage::failedItems);
    routes.get(
        "/embed/{id}/{key}",
        AccessLevel.EMBED,
        request ->
            request.render(
                200,
                "embed",
                new JobPage(job(request), List.of(), List.of(), null, false, embedPath(request))));
  }

  public static JobView job(Request request) {
    long id = request.id();
    return HttpError.found(() -> request.worker().job(id));
  }

  public static String embedPath(Request request) {
    return "/embed/"
        + request.id()
        + "/"
        + request.serverContext().tokens().embed(Long.toString(request.id()));
  }

  private static JobPage of(Request request) {
    long id = request.id();
    ExplainedJob explained = HttpError.found(() -> request.explanations().job(id));
    JobView job = explained.view();
    List<FailedItem> failed = new ArrayList<>();
    request.worker().failedItems(job.id(), FAILED_SHOWN, failed::add);
    return new JobPage(
        job,
        explained.holds(),
        failed,
        event(request, job.causeEvent()),
        request.serverContext().runs().isDriving(job.id()),
        request.fullUrl(embedPath(request)));
  }

  private static @Nullable EventView event(Request request, @Nullable Long id) {
    try {
      return id == null ? null : request.worker().events().get(id);
    } catch (BadInputException e) {
      // It has been pruned.
      return null;
    }
  }

  private static void failedItems(Request request) throws IOException {
    long id = job(request).id();
    Download.send(
        request,
        "text/csv",
        "job-" + id + "-failed-items.csv",
        out -> {
          out.print(CsvExportRows.line("step", "number", "item", "error"));
          request
              .worker()
              .failedItems(
                  id,
                  Long.MAX_VALUE,
                  failed ->
                      out.print(
                          CsvExportRows.line(
                              failed.step(),
                              failed.number(),
                              Json.text(request.words().masked(failed.item())),
                              request.worker().mask(failed.error()))));
        });
  }

  /** While this server drives the job, the ticks are not what it waits for. */
  public List<JobHold> holds() {
    return allHolds.stream().filter(held -> !driven || !isAboutTicks(held.hold())).toList();
  }

  private static boolean isAboutTicks(Hold hold) {
    return hold instanceof NeedsTurn.NoTicks || hold instanceof NeedsTurn.NextTick;
  }

  /** The name of the rule that made the job, or empty. */
  public String rule() {
    return job.causeEvent() == null
        ? ""
        : job.workflow().replaceFirst("^rule\\.", "").replaceFirst("\\.else$", "");
  }

  public boolean hasMoreFailedItems() {
    return job.failedItems() > FAILED_SHOWN;
  }
}
