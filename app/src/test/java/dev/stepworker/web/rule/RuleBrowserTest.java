package dev.stepworker.web.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.web.BrowserTestBase;
import dev.stepworker.web.session.Tokens;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

class RuleBrowserTest extends BrowserTestBase {
  @Test
  void aRuleBuiltInTheEditorFires() {
    ShopHome.FILES.forEach(this::write);
    Object ada = worker().records("customer").save(Map.of("email", "ada@example.com")).get("id");
    visit("/rule-editor");
    type("Title", "Thank big spenders");
    click("Choose an event");
    press("listen order.placed");
    click("Add a condition");
    press("add if compare");
    press("use event.total");
    choose("Comparison", "is greater than");
    type("Value", "100");
    click("Add an action");
    press("add then log");
    type("Message", "Thanks, !" + Keys.ARROW_LEFT);
    press("browse 2/message");
    press("open event.customer");
    press("insert event.customer.email");
    see("Uses Customer → Email");
    assertThat(browser.switchTo().activeElement()).isEqualTo(control("Message"));
    assertThat((Number) browser.executeScript("return scrollY"))
        .matches(top -> top.doubleValue() > 0, "is still scrolled");

    type("Total", "120" + Keys.ENTER);
    see("#outcome", "This would run");
    click("Save");
    see("Saved.");

    worker().emit(NewEvent.of("order.placed").with("total", 120).with("customer", ada));
    tick();
    see("#firings", "Matched");
    click("Job #1");
    see("Thanks, ada@example.com!");
  }

  @Test
  void aDraftOutlivesANewSignInAndIsExported() {
    ShopHome.FILES.forEach(this::write);
    worker().rules().save("kept", ShopHome.LOGGING);
    browser.executeCdpCommand(
        "Browser.setDownloadBehavior",
        Map.of("behavior", "allow", "downloadPath", home.resolve("downloads").toString()));
    visit("/rule-editor?rule=kept");
    type("Message", "typed");
    clock.advance(Tokens.SESSION);
    press("export");
    seeNotice("entries are still here");
    browser.executeAsyncScript(
        "fetch(arguments[0]).then(() => arguments[1]())", server().signInLink());
    press("export");
    eventually(() -> assertThat(String.join("\n", lines("downloads/kept.yaml"))).contains("typed"));
    click("Save");
    see("Saved.");
  }

  /** Waits for the answer too, which replaces the form. */
  private static void press(String move) {
    eventually(() -> browser.findElement(By.cssSelector("button[value='" + move + "']")).click());
    eventually(() -> browser.findElement(By.cssSelector("body[aria-busy=false]")));
  }
}
