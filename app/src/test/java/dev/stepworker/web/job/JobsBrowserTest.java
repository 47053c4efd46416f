package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobState;
import dev.stepworker.web.BrowserTestBase;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

class JobsBrowserTest extends BrowserTestBase {
  @Test
  void aLoopIsStartedWatchedAbortedAndResumed() {
    Semaphore items = new Semaphore(2);
    define(
        Workflow.named("count")
            .input(Field.of("names", FieldType.listOf(FieldType.STRING)))
            .input(Field.of("big", FieldType.INT))
            .step(
                Step.forEach(
                    "each",
                    Source.list("${{ data.names }}"),
                    (job, item) -> {
                      items.acquire();
                      job.log("did " + item.text());
                    })));
    allowNotice("correct the marked field", "Stopped until someone resumes it");
    visit("/workflows/count");
    type("Names", "a\n<b>b</b>\nc\nd");
    type("Big", "many");
    click("Run now");
    see(".error", "not a whole number");
    type("Big", "9007199254740993");
    click("Run now");
    see("#progress", "2 of 4");
    items.release();
    see("#progress", "3 of 4");
    see("#log", "did <b>b</b>");
    see("#data", "9007199254740993");
    click("Abort");
    see("#state", "Aborted");
    click("Resume");
    see("#state", "Running");
    browser.get("about:blank");
    items.release();
    until(() -> job(1).state() == JobState.DONE);
    visit("/jobs/1");
    see("#standing", "Done.");
    eventually(
        () ->
            assertThat(
                    browser
                        .findElement(By.id("log"))
                        .getText()
                        .lines()
                        .filter(line -> line.contains("did ")))
                .hasSize(4));
  }

  @Test
  void aFullLogShowsItsEndAndOnlyThat() {
    write("workflows/w.yaml", "steps: [{name: a, run: 'seq 2000000; echo the end'}]");
    worker().run(enqueue("w"));
    visit("/jobs/1");
    eventually(
        () -> {
          WebElement log = browser.findElement(By.id("log"));
          assertThat(log.getDomProperty("textContent"))
              .startsWith("[Earlier lines are left out")
              .endsWith("2000000\nthe end\n")
              .hasLineCount(4999);
          assertThat(log.getDomProperty("scrollTop")).isNotEqualTo("0");
        });
  }

  @Test
  void aRecordIsCreatedEditedAndDeleted() {
    write(
        "records/course.yaml",
        "fields: {title: string, kind: {options: {a: Lecture, b: Seminar}}, starts: time, open:"
            + " {type: bool, default: true}}");
    browser.executeCdpCommand("Emulation.setTimezoneOverride", Map.of("timezoneId", "Asia/Tokyo"));
    visit("/records/course");
    click("Create the first");
    type("Title", "Knots");
    choose("Kind", "Seminar");
    browser.executeScript("arguments[0].value = '2027-03-01T18:00'", control("Starts"));
    click("Create");
    see("1 Mar 2027, 18:00:00");
    click("Edit");
    type("Title", "Better knots");
    control("Open").click();
    click("Save");
    see("Saved.");
    assertThat(Json.write(worker().records("course").load(1).orElseThrow()))
        .isEqualTo(
            "{\"id\":1,\"title\":\"Better"
                + " knots\",\"kind\":\"b\",\"starts\":\"2027-03-01T09:00:00Z\",\"open\":false}");
    click("Delete");
    browser.switchTo().alert().accept();
    see("No records yet");
  }
}
