package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Rules;
import dev.stepworker.api.Body;
import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewEvent;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RuleEditorTest extends PageTestBase {
  @BeforeEach
  void shop() {
    ShopHome.FILES.forEach(this::write);
  }

  /** Its one action has the id 1. */
  private EditorForm started(String action) {
    return new EditorForm(this, "")
        .type("rule/title", "My rule")
        .press("listen order.placed", "add then " + action);
  }

  private Map<String, Object> parameters(int step) {
    return ((Body.Uses) worker().rules().get("my-rule").then().get(step).body()).with();
  }

  @Test
  void aDraftWithNestedConditionsIsTriedWithoutChangingAnythingAndThenFires() {
    Object ada = worker().records("customer").save(Map.of("email", "ada@example.com")).get("id");
    EditorForm form =
        started("log")
            .type("1/message", "Hello !")
            .forge("caret", "6")
            .press("browse 1/message", "open event.customer", "insert event.customer.email")
            .press("add if compare", "use event.total")
            .type("2/operator", ">")
            .type("2/operand", "100")
            .press("add if (group)")
            .type("3/mode", "not-any")
            .press("add 3 compare", "use event.gift")
            .type("4/operand", "true")
            .press("add else log")
            .type("5/message", "small");

    form.type("sample/field/total", "120")
        .type("sample/field/customer", ada.toString())
        .press("test");
    assertThat(form.text())
        .contains("Total is greater than 100 True", "Gift is true False", "This would run");
    assertThat(form.type("sample/field/total", "5").press("test").text())
        .contains("Not matched", "Gift is true Not decided");
    assertThat(worker().rules().list()).isEmpty();
    assertThat(worker().events().recent(null, 9))
        .noneMatch(event -> event.name().equals("order.placed"));

    form.save();
    worker().emit(NewEvent.of("order.placed").with("total", 120).with("customer", ada));
    tick();
    assertThat(log(1)).contains("Hello ada@example.com!");
  }

  @Test
  void theOperatorsFitThePickedValueAndBrowsingFollowsCycles() {
    EditorForm form =
        started("log")
            .press(
                "add if compare",
                "open event.customer",
                "open event.customer.friend",
                "open event.customer.friend.friend",
                "use event.customer.friend.friend.visits");
    assertThat(form.text())
        .contains("Customer → Friend → Friend → Visits", "is at least")
        .doesNotContain("starts with");
    form.type("2/operator", ">=").press("browse 2/value", "use event.coupon");
    assertThat(form.text()).contains("starts with").doesNotContain("is at least");
    assertThat(form.value("2/operator")).isEqualTo("==");
  }

  @Test
  void knownFieldsAreOfferedAndLaterActionsPickEarlierResults() {
    started("record.save")
        .type("1/type", "customer")
        .press("refresh")
        .type("1/values/email", "007")
        .type("1+/save-as", "made")
        .press("add then enqueue")
        .type("2/workflow", "ship")
        .press("refresh", "browse 2/data/parcels", "open data.made", "use data.made.id")
        .press("add then set", "add 3/with")
        .type("4/name", "count")
        .type("4/value", "42")
        .save();

    assertThat(parameters(0)).containsEntry("values", Map.of("email", "007"));
    assertThat(parameters(1)).containsEntry("data", Map.of("parcels", "${{ data.made.id }}"));
    assertThat(parameters(2)).containsEntry("count", 42L);
  }

  @Test
  void aPluginsConditionGetsAFormFromItsFields() {
    plugin(
        registry ->
            registry.add(
                new Condition() {
                  @Override
                  public String name() {
                    return "even";
                  }

                  @Override
                  public List<Field> parameters() {
                    return List.of(Field.of("number", FieldType.NUMBER));
                  }

                  @Override
                  public boolean test(Data parameters) {
                    return parameters.getNumber("number").intValue() % 2 == 0;
                  }
                }));
    EditorForm form =
        started("log")
            .type("1/message", "hi")
            .press("add if even", "browse 2/number", "use event.total");
    assertThat(form.type("sample/field/total", "4").press("test").text())
        .contains("(Number: «Total») True");
    assertThat(form.type("sample/field/total", "3").press("test").text())
        .contains("False", "Nothing would run");
  }

  @Test
  void actionsAreReorderedAndRemovedButNotByEnter() {
    EditorForm form =
        started("log")
            .type("1/message", "one")
            .press("add then log")
            .type("2/message", "two")
            .press("add then log", "up then 2", "remove then 3");
    assertThat(form.reply.body().split("id=\"editor\"", -1)[1].split("<button", -1)[1])
        .contains("value=\"refresh\"");
    form.press("refresh").save();
    assertThat(worker().rules().get("my-rule").then()).hasSize(2);
    assertThat(List.of(parameters(0), parameters(1)))
        .containsExactly(Map.of("message", "two"), Map.of("message", "one"));
  }

  @Test
  void typedTextStaysText() {
    String typed = "<b>${{ 1 + 1 }} \"${{\" \\ 😀\n two";
    started("log").type("1/message", typed).save();
    worker().emit(NewEvent.of("order.placed").with("total", 1));
    tick();
    assertThat(log(1)).contains("<b>${{ 1 + 1 }} \"${{\" \\ 😀");
    assertThat(new EditorForm(this, "?rule=my-rule").value("1/message")).isEqualTo(typed);
    assertThat(page("/rules/my-rule")).doesNotContain("<b>");
  }

  @Test
  void wrongValuesComeBackBesideTheirFields() {
    EditorForm form = started("log").type("rule/delay", "soon").press("save");
    assertThat(form.reply.status()).isEqualTo(400);
    assertThat(form.error("1/message")).isEqualTo("Fill this in");
    assertThat(form.error("rule/delay")).contains("soon");
    assertThat(form.value("rule/delay")).isEqualTo("soon");

    form.type("rule/delay", "").type("1/message", "«event.totl»").press("save");
    assertThat(form.error("1/message")).contains("totl");
    assertThat(worker().rules().list()).isEmpty();
  }

  @Test
  void whatTheEditorDoesNotOfferIsRefused() {
    for (String forged :
        List.of(
            "1:uses=run",
            "1/run=true",
            "1/message:data=secrets.API_KEY",
            "1/message:kept=x \"${{ 1 }}\"",
            "else:parts=1")) {
      String[] pair = forged.split("=", 2);
      assertThat(
              started("log")
                  .type("1/message", "hi")
                  .forge(pair[0], pair[1])
                  .send("save")
                  .reply
                  .status())
          .as(forged)
          .isEqualTo(400);
    }
    assertThat(worker().rules().list()).isEmpty();
  }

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
