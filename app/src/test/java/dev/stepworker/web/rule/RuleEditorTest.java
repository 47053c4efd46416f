package dev.stepworker.web.rule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Condition;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewEvent;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RuleEditorTest extends EditorTestBase {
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
}
