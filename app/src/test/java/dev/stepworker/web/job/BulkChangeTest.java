package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.web.PageForm;
import dev.stepworker.web.PageTestBase;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A change to several jobs names them first, and touches no others. */
class BulkChangeTest extends PageTestBase {
  /** Jobs 1 to 55 are of the workflow "w", and job 56 is not. */
  @BeforeEach
  void enqueueJobs() {
    define("w", traced("a"));
    define("other", traced("a"));
    IntStream.range(0, 55).forEach(n -> enqueue(NewJob.of("w").tag("old").paused()));
    enqueue(NewJob.of("other").paused());
  }

  private List<Long> ids(JobFilter filter) {
    return worker().jobs(filter, 100).stream().map(JobView::id).toList();
  }

  @Test
  void itNamesTheCountAndTheFilterBeforeAnythingChanges() {
    String question =
        form("/jobs?state=paused&workflow=w&tag=old&q=w", "Delete").tick("true").send().body();
    assertThat(ids(JobFilter.all())).hasSize(56);
    assertThat(question.replaceAll("<[^>]*>|\\s", ""))
        .contains("Delete55jobs?", "StatePaused", "Workfloww", "Tagold", "Searchw");
    assertThat(after(new PageForm(this, question, "Delete 55 jobs").send()))
        .contains("Deleted 55 jobs.");
    assertThat(ids(JobFilter.all())).containsExactly(56L);
  }

  @Test
  void jobsThatWereUntickedStay() {
    form("/jobs?workflow=w", "Delete")
        .tick("true")
        .tick(LongStream.rangeClosed(6, 55).filter(id -> id != 20).boxed().toArray())
        .then("Delete 54 jobs")
        .send();
    assertThat(ids(JobFilter.all())).containsExactly(56L, 20L);
  }

  @Test
  void jobsThatComeToMatchOrStopMatchingAfterTheQuestionStay() {
    control(1, new Control.Resume());
    PageForm answer =
        form("/jobs?state=paused&workflow=w", "Delete").tick("true").then("Delete 54 jobs");
    control(1, new Control.Pause());
    control(2, new Control.Abort("by hand"));
    control(3, new Control.Delete(false));
    enqueue(NewJob.of("w").paused());
    assertThat(after(answer.send())).contains("Deleted 52 jobs.", "2 jobs had changed");
    assertThat(ids(JobFilter.all())).containsExactly(57L, 56L, 2L, 1L);
  }

  @Test
  void aTickedJobThatIsGoneDoesNotStopTheOthers() {
    PageForm list = form("/jobs", "Abort").tick(54, 55, 56);
    control(54, new Control.Delete(false));
    PageForm answer = list.then("Abort 2 jobs");
    control(55, new Control.Delete(false));
    assertThat(after(answer.send())).contains("Aborted 1 job.");
    assertThat(ids(JobFilter.all().state(JobState.ABORTED))).containsExactly(56L);
  }

  @Test
  void theCountLeavesOutJobsThatTheChangeDoesNotApplyTo() {
    control(56, new Control.Resume());
    assertThat(form("/jobs", "Resume").tick(55, 56).send().body())
        .contains("Resume 1 job?", "Job 56");
    assertThat(form("/jobs", "Resume").tick(56).send().body())
        .contains("Nothing to resume")
        .doesNotContain("name=\"jobs\"");
  }

  @Test
  void everyValueOfAFilterCounts() {
    assertThat(form("/jobs?workflow=w&workflow=other", "Delete").tick("true").send().body())
        .contains("Delete 56 jobs?", "w or other");
  }

  @Test
  void nothingTickedOrAllWithoutAFilterIsRefused() {
    assertThat(after(form("/jobs", "Delete").send())).contains("Tick some jobs first");
    assertThat(after(get("/jobs/bulk?verb=delete&all=true"))).contains("Tick some jobs first");
    assertThat(List.of("9-1", "x", "1-999999999999999999"))
        .allSatisfy(
            jobs ->
                assertThat(post("/jobs/bulk", "verb=delete", "jobs=" + jobs).status())
                    .isEqualTo(400));
    assertThat(ids(JobFilter.all())).hasSize(56);
  }
}
