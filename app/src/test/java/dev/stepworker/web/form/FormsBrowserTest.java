package dev.stepworker.web.form;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.web.BrowserTestBase;
import dev.stepworker.web.rule.ShopHome;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The Back button and double clicks. */
class FormsBrowserTest extends BrowserTestBase {
  private static final String THREE_ACTIONS =
      "on: order.placed\n"
          + "then: [{uses: log, with: {message: a}}, {uses: log, with: {message: b}}, {uses: log,"
          + " with: {message: c}}]";

  @BeforeEach
  void declare() {
    ShopHome.FILES.forEach(this::write);
    write("workflows/other.yaml", "steps: [{name: a, uses: log, with: {message: hi}}]");
  }

  @Test
  void afterBackTheFilterShowsWhatTheListHoldsAndUntickedJobsStay() {
    IntStream.range(0, 52).forEach(n -> enqueue("other"));
    enqueue(NewJob.of("ship").with("parcels", 1));
    visit("/jobs?state=pending");
    browser.findElement(By.cssSelector("option[value=other]")).click();
    click("Filter");
    eventually(() -> assertThat(browser.getCurrentUrl()).contains("workflow=other"));
    browser.navigate().back();
    see("#list", "#53");
    assertThat(browser.findElement(By.name("workflow")).getDomProperty("value")).isEmpty();

    eventually(() -> control("All that match").click());
    browser.findElement(By.cssSelector("[aria-label='Job 53']")).click();
    click("Pause");
    see("h1", "Pause 52 jobs?");
    see("Any workflow");
    click("Pause 52 jobs");
    see("Paused 52 jobs.");
    assertThat(job(53).state()).isEqualTo(JobState.PENDING);
  }

  /** Chromium loads these pages anew on Back, so the test sends the event that others would. */
  @Test
  void aPageThatComesBackFromMemoryIsLikeAFreshOne() {
    enqueue("other");
    visit("/jobs");
    browser.findElement(By.cssSelector("option[value=other]")).click();
    eventually(() -> control("This page").click());
    String once = browser.findElement(By.name("once")).getDomProperty("value");
    browser.executeScript("dispatchEvent(new PageTransitionEvent('pageshow', {persisted: true}))");
    assertThat(browser.findElement(By.name("workflow")).getDomProperty("value")).isEmpty();
    assertThat(browser.findElements(By.cssSelector("#list :checked"))).isEmpty();
    assertThat(browser.findElement(By.name("once")).getDomProperty("value")).isNotIn(once, "");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void goingBackToARecordsFormDoesNotUndoSomeoneElsesChange(boolean withScripts) {
    worker().records("customer").save(Map.of("email", "first@example.com"));
    visit("/records/customer/1");
    scripts(withScripts);
    click("Edit");
    type("Email", "mine@example.com");
    click("Save");
    see("Saved.");
    worker().records("customer").save(Map.of("id", 1, "email", "theirs@example.com"));
    browser.navigate().back();
    type("Visits", "5");
    click("Save");
    see("Saved.");
    assertThat(worker().records("customer").load(1).orElseThrow())
        .containsEntry("email", "theirs@example.com")
        .containsEntry("visits", 5L);
  }

  @Test
  void goingBackToTheEditorDoesNotUndoSomeoneElsesChange() {
    worker().rules().save("note", ShopHome.LOGGING);
    visit("/rule-editor?rule=note");
    type("Message", "mine");
    click("Save");
    see("Saved.");
    worker().rules().save("note", ShopHome.LOGGING.replace("first", "theirs"));
    browser.navigate().back();
    eventually(() -> assertThat(control("Message").getDomProperty("value")).isEqualTo("theirs"));
    type("Title", "Noted");
    click("Save");
    see("Saved.");
    assertThat(worker().rules().export("note")).contains("theirs", "Noted");
  }

  @Test
  void aDoubleClickInTheEditorRemovesOneAction() {
    worker().rules().save("note", THREE_ACTIONS);
    visit("/rule-editor?rule=note");
    WebElement remove = browser.findElement(By.cssSelector("button[value='remove then 1']"));
    Map<?, ?> place =
        (Map<?, ?>)
            browser.executeScript(
                "arguments[0].scrollIntoView(); return"
                    + " arguments[0].getBoundingClientRect().toJSON()",
                remove);
    clickAt(place, 1);
    eventually(() -> assertThat(browser.findElements(By.id("part-1"))).isEmpty());
    // The next action's button has moved under the pointer.
    clickAt(
        (Map<?, ?>)
            browser.executeScript(
                "return document.querySelector(\"[value='remove then"
                    + " 2']\").getBoundingClientRect().toJSON()"),
        2);
    click("Save");
    see("Saved.");
    assertThat(worker().rules().get("note").then()).hasSize(2);
  }

  @Test
  void aButtonOfTheEditorThatIsPressedAgainOnASlowLineActsOnce() {
    worker().rules().save("note", ShopHome.LOGGING);
    visit("/rule-editor?rule=note");
    type("Title", "Noted");
    slowLine(Duration.ofMillis(300));
    browser.executeScript(
        "arguments[0].click(); arguments[0].click()",
        browser.findElement(By.cssSelector("button[value='add then log']")));
    eventually(() -> browser.findElement(By.cssSelector("body[aria-busy=false]")));
    assertThat(browser.findElements(By.cssSelector("[value^='remove then']"))).hasSize(2);
  }

  @Test
  void twoClicksOnRunNowOnASlowLineMakeOneJob() {
    visit("/workflows/other");
    slowLine(Duration.ofMillis(900));
    new Actions(browser)
        .click(browser.findElement(By.name("run")))
        .pause(Duration.ofMillis(600))
        .click()
        .perform();
    see(".crumbs", "Jobs / #");
    assertThat(worker().jobs(JobFilter.all(), 9)).hasSize(1);
  }

  /** The count is 2 for the second click of a double click. */
  private static void clickAt(Map<?, ?> box, int count) {
    for (String type : new String[] {"mousePressed", "mouseReleased"}) {
      browser.executeCdpCommand(
          "Input.dispatchMouseEvent",
          Map.of(
              "type",
              type,
              "button",
              "left",
              "clickCount",
              count,
              "x",
              ((Number) box.get("x")).intValue() + 8,
              "y",
              ((Number) box.get("y")).intValue() + 8));
    }
  }
}
