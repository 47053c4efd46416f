package dev.stepworker.web.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.web.PageTestBase;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RulePagesTest extends PageTestBase {
  @BeforeEach
  void shop() {
    ShopHome.FILES.forEach(this::write);
  }

  @Test
  void withoutRulesThePageOffersTheEditor() {
    assertThat(page("/rules")).contains("No rules yet", "/rule-editor");
    assertThat(get("/rules/missing").status()).isEqualTo(404);
  }

  @Test
  void firingsLinkToTheirJobsWhichStayWhenTheRuleIsTurnedOff() {
    worker().rules().save("new", ShopHome.LOGGING + "delay: 1h");
    worker().emit(NewEvent.of("order.placed").with("total", 1));
    tick();
    assertThat(page("/rules")).contains("An order was placed", "Matched", "/jobs/1");
    assertThat(page("/rules/new")).contains("Matched", "/jobs/1", "first", "1h");

    assertThat(after(post("/rules/new/disable"))).contains("Its 1 unfinished job stays.");
    assertThat(worker().rules().get("new").isEnabled()).isFalse();
    assertThat(after(post("/rules/new/enable", "from=list")))
        .contains("is on.", "aria-checked=\"true\"");
  }

  @Test
  void aBrokenRuleShowsItsProblems() {
    write("rules/typo.yaml", ShopHome.LOGGING + "if: event.totl > 1");
    assertThat(List.of(page("/rules"), page("/rules/typo")))
        .allSatisfy(page -> assertThat(page).contains("rules/typo.yaml:3", "totl"));
  }

  @Test
  void aRuleOfAFileIsReadOnlyAndItsCopyStartsOff() {
    write("rules/filed.yaml", ShopHome.LOGGING);
    assertThat(page("/rules/filed")).contains("Edit a copy").doesNotContain("Delete");
    assertThat(get("/rule-editor?rule=filed").status()).isEqualTo(409);
    assertThat(post("/rules/filed/delete").status()).isEqualTo(400);
    new EditorForm(this, "?copy=filed").save();
    assertThat(worker().rules().export("filed-copy")).contains("message: first", "enabled: false");
  }

  @Test
  void aRuleIsDownloadedUnlessItHoldsASecret() {
    worker().rules().save("plain", ShopHome.LOGGING);
    worker().rules().save("leaky", ShopHome.LOGGING.replace("first", "hunter2-hunter2"));
    assertThat(page("/rules/plain/export")).isEqualTo(worker().rules().export("plain"));
    assertThat(get("/rules/leaky/export").status()).isEqualTo(409);
  }

  @Test
  void aRuleIsDeletedOnlyAsItWasSeen() {
    worker().rules().save("old", ShopHome.LOGGING);
    String seen = get("/rules/old").hidden("version");
    worker().rules().save("old", ShopHome.LOGGING + "title: Changed");
    assertThat(after(post("/rules/old/delete", "version=" + seen))).contains("was not deleted");
    assertThat(after(post("/rules/old/delete", "version=" + get("/rules/old").hidden("version"))))
        .contains("No rules yet");
  }
}
