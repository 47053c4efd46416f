package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.web.rule.ShopHome;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

/** Each page that keeps itself current shows a change that was made behind its back. */
class LiveBrowserTest extends BrowserTestBase {
  @BeforeEach
  void declare() {
    ShopHome.FILES.forEach(this::write);
  }

  private void ship() {
    enqueue(NewJob.of("ship").with("parcels", 1));
  }

  @Test
  void theListOfJobsIsLiveExceptWhileJobsAreTicked() {
    ship();
    visit("/jobs");
    ship();
    see("#list", "#2");
    By box = By.cssSelector("[aria-label='Job 1']");
    eventually(() -> browser.findElement(box).click());
    tick();
    awaitRefresh();
    assertThat(browser.findElement(box).isSelected()).isTrue();
    assertThat(browser.findElement(By.id("list")).getText()).doesNotContain("Done");
    browser.findElement(box).click();
    see("#list", "Done");
  }

  @Test
  void theOverviewIsLive() {
    visit("/");
    ship();
    see("#recent", "Pending");
    tick();
    see("#chart", "1 done");
    see("#counts", "Done\n1");
    see("#tick", "Last tick");
  }

  @Test
  void aWorkflowsLatestJobsAreLiveAndItsFormKeepsWhatIsTyped() {
    visit("/workflows/ship");
    type("Parcels", "7");
    ship();
    see("Pending");
    assertThat(control("Parcels").getDomProperty("value")).isEqualTo("7");
  }

  @Test
  void aWorkflowsLatestJobsShowTheirFailedItems() {
    write(
        "workflows/loop.yaml",
        "steps: [{name: a, for-each: {list: [1]}, on-error: continue, run: exit 1}]");
    visit("/workflows/loop");
    worker().run(enqueue("loop"));
    see("#recent", "1 failed");
  }

  @Test
  void aRuleThatChangedWhileItsPageWasOpenIsNotDeletedUnseen() {
    worker().rules().save("note", ShopHome.LOGGING);
    visit("/rules/note");
    worker().rules().save("note", ShopHome.LOGGING.replace("first", "theirs"));
    awaitRefresh();
    allowNotice("it was not deleted");
    click("Delete");
    browser.switchTo().alert().accept();
    see("it was not deleted");
  }

  @Test
  void anEmbeddedJobIsLive() {
    ship();
    browser.get(api("GET", "/api/jobs/1/embed", "").json().get("url").toString());
    see("#state", "Pending");
    tick();
    see("#state", "Done");
    see("#log", "shipped");
  }

  @Test
  void rulesTheirFiringsAndTheirJobsAreLive() {
    worker().rules().save("note", ShopHome.LOGGING);
    visit("/rules");
    worker().emit(NewEvent.of("order.placed").with("total", 1));
    tick();
    see("#firings", "Job #1");
    worker().rules().setEnabled("note", false);
    see(".switch", "Off");
    visit("/rules/note");
    worker().rules().setEnabled("note", true);
    see(".switch", "On");
    worker().emit(NewEvent.of("order.placed").with("total", 2));
    tick();
    see("#firings", "Job #2");
    see("#rule-jobs", "#2");
  }

  @Test
  void aMistakeInAScriptIsReportedAndNotTakenForAnOutage() {
    visit("/jobs");
    browser.executeScript("document.getElementById('list').remove()");
    see("#outage", "Something went wrong on this page");
    browser.get("about:blank");
    assertThat(takeComplaints())
        .anyMatch(message -> message.contains("TypeError"))
        .anyMatch(message -> message.contains("notice: Something went wrong"))
        .noneMatch(message -> message.contains("not answering"));
  }

  @Test
  void aServerThatIsAwayIsNoticedAndSoIsItsReturn() {
    visit("/jobs");
    allowNotice("The server is not answering");
    restartServer(() -> see("#outage", "The server is not answering"));
    ship();
    see("#list", "#1");
    assertThat(browser.findElement(By.id("outage")).isDisplayed()).isFalse();
  }

  @Test
  void aPageThatHasNotChangedIsLeftAlone() {
    ship();
    visit("/jobs/1");
    WebElement button = browser.findElement(By.cssSelector("#controls button"));
    awaitRefresh();
    assertThat(button.getText()).isEqualTo("Run now");
  }
}
