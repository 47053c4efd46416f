package dev.stepworker.web.rule;

import dev.stepworker.api.Body;
import dev.stepworker.web.PageTestBase;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;

/** The shop's home, and a first draft in it. */
abstract class EditorTestBase extends PageTestBase {
  @BeforeEach
  void shop() {
    ShopHome.FILES.forEach(this::write);
  }

  /** Its one action has the id 1. */
  EditorForm started(String action) {
    return new EditorForm(this, "")
        .type("rule/title", "My rule")
        .press("listen order.placed", "add then " + action);
  }

  Map<String, Object> parameters(int step) {
    return ((Body.Uses) worker().rules().get("my-rule").then().get(step).body()).with();
  }
}
