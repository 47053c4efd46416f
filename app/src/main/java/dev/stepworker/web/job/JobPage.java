package dev.stepworker.web.job;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.reason.ExplainedJob;
import dev.stepworker.internal.reason.Hold;
import dev.stepworker.internal.reason.JobHold;
import dev.stepworker.internal.reason.NeedsTurn;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.view.CsvExportRows;
import dev.stepworker.internal.view.FamilyTree;
import dev.stepworker.internal.view.JobChoices;
import dev.stepworker.model.Control;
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
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One job.
 *
 * @param driven whether this server is running it
 */
public record JobPage(
    JobView job,
    JobChoices choices,
    List<JobHold> allHolds,
    List<FailedItem> failedItems,
    List<FamilyTree.Row> children,
    @Nullable EventView event,
    boolean driven,
    String embedLink) {
  private static final int FAILED_SHOWN = 20;
  private static final int CHILDREN_SHOWN = 20;

  public static void addTo(Routes routes) {
    routes.get("/jobs/{id}", request -> request.render(200, "job", of(request)));
    routes.get("/jobs/{id}/failed-items.csv", JobPage::failedItems);
    routes.get("/embed/{id}/{key}", AccessLevel.EMBED, JobPage::embed);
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

  private static void embed(Request request) {
    JobView job = job(request);
    JobChoices choices = new JobChoices(request.worker(), job);
    request.render(
        200,
        "embed",
        new JobPage(
            job, choices, List.of(), List.of(), List.of(), null, false, embedPath(request)));
  }

  private static JobPage of(Request request) {
    long id = request.id();
    ExplainedJob explained = HttpError.found(() -> request.explanations().job(id));
    JobView job = explained.view();
    List<FailedItem> failed = new ArrayList<>();
    request.worker().failedItems(job.id(), FAILED_SHOWN, failed::add);
    return new JobPage(
        job,
        new JobChoices(request.worker(), job),
        explained.holds(),
        failed,
        FamilyTree.of(request.worker(), job, CHILDREN_SHOWN),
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

  /** Says how a job that has failed or was aborted can go on, in the words of its buttons. */
  public String advice() {
    if (choices.owesCleanup()) {
      return "Its clean-up is unfinished. Fix the cause, then Retry clean-up: only the unfinished"
          + " parts run.";
    }
    Optional<String> undoneTo = choices.restartAfterUndo();
    if (undoneTo.isPresent()) {
      return "Its steps were undone, so it can only run again from step " + undoneTo.get() + ".";
    } else if (choices.needsInPlace()) {
      return "Its clean-up has run, which may have changed what step "
          + job.step()
          + " relies on. Restart it, or Resume in place if that is safe.";
    }
    return choices.allows(new Control.Resume())
        ? "Fix the cause, then Resume: the job goes on from where it stopped."
        : "It cannot be resumed.";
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
