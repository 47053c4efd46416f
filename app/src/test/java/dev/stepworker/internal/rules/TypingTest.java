package dev.stepworker.internal.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.model.Problem;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TypingTest extends Shop {
  private static final String THEN = "\nthen: [{run: 'true'}]\n";

  @BeforeEach
  void declare() {
    write(
        "events/sample.yaml",
        "fields: {order: order, name: string, n: int, price: number, at: time, tags: list<string>,"
            + " any: json, o: {type: int, required: false}}");
  }

  private List<String> rule(String yaml) {
    write("rules/r.yaml", yaml);
    return problems();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "event.order.total > 100 && event.order.total == 100 && event.n == 1.0",
        "event.price * 2 > 1 || event.price * 2.0 > 1",
        "event.order == 42 || event.order in ['a'] || event.order.customer.orders[0] =="
            + " event.order",
        "has(event.o) && event.o != null && 'o' in event && event['name'].startsWith('a')",
        "event.any.x[0].y == 1 && globals.x > event.n",
        "timestamp(event.at) + duration('1h') < now && event.at > '2027'",
        "event.tags.exists(event, event.size() > 1) && size(event) > 0 && event.tags.join() == ''",
        "(event.n > 1 ? event.name : event.n) == 1",
        "event.order.customer.orders.map(o, o.id).all(id, id > 0)",
        "event.order.customer.vip"
      })
  void whatWorksIsAccepted(String cel) {
    assertThat(rule("on: sample\nif: >\n  " + cel + THEN)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
          event.order.totl > 1; type 'order' has no 'totl' (did you mean 'total'?)
          event.order.customer.vp; did you mean 'vip'
          event.nme == ''; event 'sample' has no 'nme' (did you mean 'name'?)
          has(event.order.totl); did you mean 'total'
          event['order'].customer.orders.exists(o, o.totl > 1); did you mean 'total'
          event.name == 1; cannot compare string and int
          event.order.total > '1'; cannot compare double and string
          event.n in event.tags; cannot compare int and string
          event.order > 1; one of the object's properties
          event.at < now; timestamp()
          event.order.total * 2 > 1; 2.0
          'no. ' + event.n == ''; cannot use + on string and int
          event.n.startsWith('1'); has no startsWith()
          event.name.first == ''; event.name is of type string
          event.name; not true or false
          """)
  void whatCannotWorkIsRefusedAtItsLine(String cel, String message) {
    assertThat(rule("on: sample\nif:\n  - 'true'\n  - >\n    " + cel + THEN))
        .singleElement()
        .asString()
        .startsWith("rules/r.yaml:4:")
        .contains(message);
  }

  @Test
  void everyPlaceOfARuleIsChecked() {
    assertThat(
            rule(
                """
                on: job.failed
                title: ${{ event.job.nam }}
                if: {uses: compare, with: {value: "${{ event.job.id }}", operand: many}}
                debounce: ${{ event.job.idd }}
                then:
                  - {uses: log, with: {message: "${{ event.job.workflow + event.job.error + event.job.data.x }}"}}
                  - {uses: log, with: {message: "${{ event.job.eror }}"}}
                else:
                  - run: 'true'
                    if: event.job.tags == 'a'
                    for-each: {list: "${{ event.job.tag }}"}
                    env:
                      A: ${{ event.job.eror }}
                """))
        .map(problem -> problem.split(":", -1)[1])
        .containsExactly("2", "3", "4", "7", "10", "11", "13");
  }

  @Test
  void aRuleOnSeveralEventsGuardsWhatOnlySomeHave() {
    String on = "on: [sample, order.placed]\n";
    assertThat(rule(on + "if: event.order.total > 1 && event.n > 1" + THEN))
        .singleElement()
        .asString()
        .contains("'order.placed' has no 'n'", "has(event.n)");
    assertThat(
            rule(
                on
                    + "if: event.n > 1 && has(event.n) || !has(event.name) && event.coupon == ''"
                    + THEN))
        .isEmpty();
    assertThat(
            rule(
                on
                    + "if: {uses: compare, with: {value: '${{ event.n }}', operand: 1}}\n"
                    + "then: [{sleep: '${{ event.n }}s'}]"))
        .isEmpty();
    String steps =
        """
        if: [has(event.n), event.n > 1]
        then: [{uses: log, with: {message: "${{ event.name }}"}}]
        else: [{uses: log, if: "'n' in event", with: {message: "${{ event.name }}"}}]
        """;
    assertThat(rule(on + steps)).isEmpty();
    assertThat(rule(on + steps.replace("'n' in event", "true")))
        .singleElement()
        .asString()
        .startsWith("rules/r.yaml:4:");
  }

  @Test
  void aWorkflowsInputsAndWaitsAreTyped() {
    write(
        "workflows/w.yaml",
        """
        inputs: {order: order, n: int}
        steps:
          - {name: a, if: data.n == '1' && data.other, run: 'true', env: {A: "${{ data.order.totl }}"}}
          - {name: b, wait-for: {event: sample, if: event.nme == ''}, save-as: got}
          - {name: c, if: data.got.order.totl > 1, uses: set, with: {got: 1}}
          - {name: d, if: data.got == 1, run: 'true'}
        """);
    assertThat(problems())
        .allMatch(problem -> problem.contains("did you mean"))
        .map(problem -> problem.split(":", -1)[1])
        .containsExactly("3", "4", "5");
  }

  @Test
  void presetsAndStoredRulesAreCheckedToo() {
    plugins.add(
        registry ->
            registry.preset(
                Rule.named("p")
                    .on("sample")
                    .then(Step.script("s", "true").when("event.order.totl > 1"))));
    assertThat(problems())
        .singleElement()
        .asString()
        .contains("rule 'p', step 's'", "did you mean 'total'");
    assertThat(
            resolver()
                .definitions()
                .rules()
                .parse("s", "on: sample\nif: event.nme" + THEN)
                .problems())
        .map(Problem::line)
        .containsExactly(2);
  }
}
