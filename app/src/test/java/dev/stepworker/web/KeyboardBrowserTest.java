package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.model.JobState;
import dev.stepworker.web.rule.ShopHome;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** No clicks: controls are reached with Tab, and known by the names that a screen reader says. */
class KeyboardBrowserTest extends BrowserTestBase {
  private static final int MOST_TABS = 80;

  @Test
  void aJobIsStartedFromItsForm() {
    ShopHome.FILES.forEach(this::write);
    visit("/");
    use("Workflows", Keys.ENTER);
    see("h1", "Workflows");
    use("Ship", Keys.ENTER);
    see("Parcels");
    use("Parcels", "3");
    use("Express", Keys.SPACE);
    use("Run now", Keys.ENTER);
    see("#state", "Done");
    assertThat(job(1).data()).containsEntry("parcels", 3L).containsEntry("express", false);
  }

  @Test
  void aRuleIsBuiltInTheEditor() {
    ShopHome.FILES.forEach(this::write);
    visit("/rule-editor");
    use("Title", "Note big orders");
    edit("Choose an event", Keys.ENTER);
    edit("An order was placed", Keys.ENTER);
    edit("Add a condition", Keys.ENTER);
    edit("Compare a value", Keys.ENTER);
    edit("Total", Keys.ENTER);
    edit("Comparison", Keys.ARROW_DOWN);
    use("Value", "100");
    edit("Add an action", Keys.ENTER);
    edit("log", Keys.ENTER);
    use("Message", "noted");
    use("Save", Keys.ENTER);
    see("Saved.");

    worker().emit(NewEvent.of("order.placed").with("total", 120));
    tick();
    assertThat(job(1).state()).isEqualTo(JobState.DONE);
  }

  /** Waits for the editor's answer too, which replaces the form. */
  private static void edit(String name, CharSequence keys) {
    use(name, keys);
    eventually(
        () -> assertThat(browser.findElements(By.cssSelector("body[aria-busy=true]"))).isEmpty());
  }

  /** Tabs to the next control whose name holds this text, and presses the keys there. */
  private static void use(String name, CharSequence keys) {
    List<String> passed = new ArrayList<>();
    while (!focusedName().contains(name)) {
      passed.add(focusedName());
      assertThat(passed).as("the stops on the way to %s", name).hasSizeLessThan(MOST_TABS);
      new Actions(browser).sendKeys(Keys.TAB).perform();
    }
    new Actions(browser).sendKeys(keys).perform();
  }

  private static String focusedName() {
    WebElement focus = browser.switchTo().activeElement();
    String name = focus.getAccessibleName();
    if (!focus.getTagName().equals("body")) {
      assertThat(name).as("the name of %s", focus.getDomProperty("outerHTML")).isNotBlank();
    }
    return name;
  }
}
