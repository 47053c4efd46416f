package dev.stepworker.web.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.RowAction;
import dev.stepworker.model.JobFilter;
import dev.stepworker.web.PageForm;
import dev.stepworker.web.PageTestBase;
import dev.stepworker.web.rule.ShopHome;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A form that reaches the server twice counts once, without the help of a script. */
class RepeatedFormTest extends PageTestBase {
  @BeforeEach
  void declare() {
    ShopHome.FILES.forEach(this::write);
    define("w", traced("a"));
    plugin(
        registry ->
            registry.add(RowAction.of("customer", "greet", row -> NewJob.of("w")).label("Greet")));
  }

  private long customers() {
    return worker().records("customer").count(RecordFilter.all());
  }

  @Test
  void runNowMakesOneJobEvenIfTheFirstIsDone() {
    String page = page("/workflows/w");
    PageForm form = new PageForm(this, page, "Run now");
    form.send();
    until(() -> position(1).equals("done"));
    assertThat(form.send().header("Location")).isEqualTo("/jobs/1");
    assertThat(after(new PageForm(this, page, "Add to the queue").send()))
        .contains("sent more than once");
    assertThat(worker().jobs(JobFilter.all(), 9)).hasSize(1);
    assertThat(form("/workflows/w", "Run now").send().header("Location")).isEqualTo("/jobs/2");
  }

  @Test
  void createMakesOneRecordOfCopiesThatArriveTogetherOrAfterARestart() {
    PageForm form = form("/records/customer/new", "Create").type("field-email", "a@example.com");
    List<CompletableFuture<Reply>> replies =
        Stream.generate(
                () -> CompletableFuture.supplyAsync(form::send, task -> new Thread(task).start()))
            .limit(6)
            .toList();
    assertThat(replies)
        .map(reply -> reply.join().header("Location"))
        .containsOnly("/records/customer/1");
    restartServer();
    assertThat(form.send().header("Location")).isEqualTo("/records/customer/1");
    assertThat(customers()).isEqualTo(1);
  }

  @Test
  void aFormWithOtherValuesOrOneThatWasRefusedIsNoRepeat() {
    PageForm form = form("/records/customer/new", "Create").type("field-email", "a@example.com");
    form.send();
    form.type("field-email", "b@example.com").send();
    assertThat(customers()).isEqualTo(2);
    assertThat(form.type("field-friend", "3").send().status()).isEqualTo(400);
    worker().records("customer").save(Map.of("email", "friend@example.com"));
    assertThat(form.send().header("Location")).isEqualTo("/records/customer/4");
  }

  @Test
  void aRecordsButtonStartsOneJob() {
    worker().records("customer").save(Map.of("email", "a@example.com"));
    PageForm form = form("/records/customer", "Greet");
    form.send();
    form.send();
    assertThat(worker().jobs(JobFilter.all(), 9)).hasSize(1);
  }

  @Test
  void restartRunsAJobOnceMore() {
    worker().run(enqueue("w"));
    PageForm form = form("/jobs/1", "Restart");
    for (int i = 0; i < 2; i++) {
      form.send();
      until(() -> position(1).equals("done"));
    }
    assertThat(trace).hasSize(2);
  }

  @Test
  void aSecondDeleteOrSaveIsNotTakenForAFailure() {
    worker().run(enqueue("w"));
    worker().records("customer").save(Map.of("email", "a@example.com"));
    worker().rules().save("note", ShopHome.LOGGING);
    assertThat(twice(form("/jobs/1", "Delete"))).contains("Deleted 1 job.");
    assertThat(twice(form("/records/customer/1/edit", "Save").type("field-visits", "2")))
        .contains("Saved.");
    assertThat(twice(form("/records/customer/1", "Delete"))).contains("Deleted Customer #1.");
    assertThat(twice(form("/rule-editor?copy=note", "Save"))).contains("Saved.");
    assertThat(twice(form("/rules/note", "Delete"))).contains("Deleted the rule note.");
  }

  private String twice(PageForm form) {
    form.send();
    return after(form.send());
  }
}
