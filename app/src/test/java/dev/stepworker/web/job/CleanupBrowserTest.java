package dev.stepworker.web.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.Control;
import dev.stepworker.support.CleanupWorkflows;
import dev.stepworker.web.BrowserTestBase;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;

class CleanupBrowserTest extends BrowserTestBase {
  private void seeControls(String... labels) {
    eventually(
        () ->
            assertThat(browser.findElements(By.cssSelector("#controls button")))
                .extracting(WebElement::getText)
                .containsExactly(labels));
  }

  private void confirm(String label) {
    click(label);
    browser.switchTo().alert().accept();
  }

  @Test
  void aFailedCleanupIsTriedAgainAndTheJobResumedInPlace() throws IOException {
    write("workflows/backup.yaml", CleanupWorkflows.BACKUP);
    write("dump.fails", "");
    write("start.fails", "");
    worker().run(enqueue("backup"));
    allowNotice("Failed at step dump", "clean up after a failure", "Cleaning up");
    visit("/jobs/1");
    see("#standing", "Its clean-up is unfinished.");
    see("#cleanup", "exit 1");
    seeControls("Retry clean-up", "Skip clean-up");
    Files.delete(home.resolve("start.fails"));
    click("Retry clean-up");
    see("#standing", "Its clean-up has run");
    seeControls("Resume in place", "Restart", "Delete");
    Files.delete(home.resolve("dump.fails"));
    confirm("Resume in place");
    see("#state", "Done");
  }

  @Test
  void anOrderIsUndoneAndRunAgainFromItsEarliestUndoneStep() {
    write("workflows/order.yaml", CleanupWorkflows.ORDER);
    enqueue("order");
    tick();
    allowNotice("Cleaning up", "Aborted at step ship", "Done, but step text failed");
    visit("/jobs/1");
    seeControls("Run now", "Pause", "Abort", "Abort and undo");
    confirm("Abort and undo");
    see("#standing", "it can only run again from step reserve");
    see("#cleanup", "undo charge");
    see("#steps", "Undone");
    see("#steps", "no signal");
    seeControls("Restart from reserve", "Restart", "Delete");
    assertThat(browser.findElements(By.cssSelector("#steps button"))).hasSize(2);
    confirm("Restart from reserve");
    see("#standing", "Done, but step text failed.");
  }

  @Test
  void aCleanupThatWaitsIsSkipped() {
    write("workflows/backup.yaml", CleanupWorkflows.BACKUP);
    enqueue("backup");
    tick();
    control(1, new Control.Abort("enough"));
    allowNotice("Stopped until someone resumes it");
    visit("/jobs/1");
    see("#cleanup", "Heading for: aborted");
    seeControls("Run now", "Skip clean-up");
    confirm("Skip clean-up");
    see("#state", "Aborted");
    assertThat(job(1).cleanup()).isEmpty();
  }
}
