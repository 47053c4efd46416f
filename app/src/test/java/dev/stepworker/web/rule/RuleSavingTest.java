package dev.stepworker.web.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Rules;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RuleSavingTest extends EditorTestBase {
  @Test
  void openingAndSavingARuleLosesNothing() {
    worker()
        .rules()
        .save(
            "rich",
            """
            title: Order of ${{ event.total }}
            on: order.placed
            priority: 7
            at: 2030-01-02T03:04:05.678Z
            debounce: ${{ event.coupon }}
            if:
              - event.total > 1 && true
              - any:
                  - {uses: compare, with: {value: "${{ event.coupon }}", operator: in, operand: [a, "007"]}}
                  - not: {uses: compare, with: {value: "${{ event.total * 2 }}", operator: "<", operand: 5}}
            then:
              - name: call
                if: event.gift
                uses: http
                with:
                  url: http://127.0.0.1:1/${{ event.total }}
                  headers: {Authorization: "Bearer ${{ secrets.API_KEY }}"}
                  json: {text: "42", number: 1.10, none: null, empty: "", list: [true, {deep: "a\\r\\nb"}], marks: «now»}
                save-as: reply
              - {uses: enqueue, with: {workflow: ship, data: {parcels: 2, express: false}, tags: [a, b], paused: true}}
            else:
              - {uses: set, with: {a: "${{ event.total }}", b: []}}
            """);
    String before = worker().rules().export("rich");
    EditorForm form = new EditorForm(this, "?rule=rich").press("refresh");
    assertThat(form.value("rule/title")).isEqualTo("Order of «event.total»");
    form.save();
    assertThat(worker().rules().export("rich")).isEqualTo(before);
  }

  @Test
  void aRuleWithPartsThatTheEditorLacksIsNotOpened() {
    Map.of(
            "run: echo hi",
            "runs a script",
            "sleep: 5m",
            "waits",
            "uses: log, with: {message: hi}, timeout: 7s",
            "timeout",
            "uses: log, with: {message: hi}, undo: {run: ./back}",
            "undo",
            "uses: log, with: {message: hi}, on-error: continue",
            "on-error",
            "uses: log, with: {message: hi}, undo: {uses: log, with: {message: hunter2-hunter2}}",
            "secret",
            "uses: log, with: {message: hunter2-hunter2}",
            "secret")
        .forEach(
            (step, why) -> {
              worker().rules().save("odd", "on: order.placed\nthen: [{" + step + "}]");
              Reply reply = get("/rule-editor?rule=odd");
              assertThat(reply.status()).isEqualTo(409);
              assertThat(reply.body()).contains(why);
              assertThat(page("/rules/odd")).contains(why).doesNotContain("rule-editor", "hunter2");
            });
  }

  @Test
  void aTypedSecretIsNeitherShownNorSavedAsItsMask() {
    EditorForm form = started("log").type("1/message", "key hunter2-hunter2").press("refresh");
    assertThat(form.reply.body()).doesNotContain("hunter2");
    assertThat(form.press("refresh", "save").error("1/message")).contains("secret");
    form.type("1/message", "no key").save();
    assertThat(parameters(0)).containsEntry("message", "no key");
  }

  @Test
  void theSecondOfTwoEditorsMustChooseToOverwrite() {
    worker().rules().save("my-rule", ShopHome.LOGGING);
    EditorForm mine = new EditorForm(this, "?rule=my-rule").type("1/message", "mine");
    new EditorForm(this, "?rule=my-rule").type("1/message", "theirs").save();
    worker().rules().setEnabled("my-rule", false);

    assertThat(mine.press("save", "save").reply.status()).isEqualTo(409);
    assertThat(parameters(0)).containsEntry("message", "theirs");
    mine.press("save over " + worker().rules().version("my-rule"));
    assertThat(parameters(0)).containsEntry("message", "mine");
    assertThat(worker().rules().get("my-rule").isEnabled()).isFalse();
  }

  @Test
  void ofSimultaneousSavesOfOneVersionOneWins() {
    Rules rules = worker().rules();
    for (String round : List.of("create", "change")) {
      String version = rules.version("raced");
      List<CompletableFuture<Boolean>> saves =
          IntStream.range(0, 4)
              .mapToObj(
                  i ->
                      CompletableFuture.supplyAsync(
                          () ->
                              rules.save(
                                  "raced", ShopHome.LOGGING + "title: " + round + i, version),
                          task -> new Thread(task).start()))
              .toList();
      assertThat(saves).map(CompletableFuture::join).containsOnlyOnce(true);
    }
  }

  @Test
  void aNewRuleNeverReplacesOneOfItsName() {
    write("rules/filed.yaml", ShopHome.LOGGING);
    worker().rules().save("my-rule", ShopHome.LOGGING);
    EditorForm form = started("log").type("1/message", "second");
    for (String name : List.of("", "filed")) {
      assertThat(form.type("rule/name", name).press("save").error("rule/name"))
          .contains("already a rule");
    }
    assertThat(parameters(0)).containsEntry("message", "first");
  }

  @Test
  void aDraftIsExportedWithoutBeingSaved() {
    Reply file = started("log").type("1/message", "hi").press("export").reply;
    assertThat(file.header("Content-Disposition")).contains("my-rule.yaml");
    assertThat(file.body())
        .isEqualTo(
            "title: My rule\n"
                + "on: order.placed\n"
                + "then:\n"
                + "  - uses: log\n"
                + "    with:\n"
                + "      message: hi\n");
    assertThat(worker().rules().list()).isEmpty();
  }
}
