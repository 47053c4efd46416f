package dev.stepworker.internal.home.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Body;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.home.InHome;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RuleFilesTest extends InHome {
  private static final String THEN = "then: [{run: 'true'}]";

  @BeforeEach
  void declareAnEvent() throws IOException {
    write(
        "events/paid.yaml",
        "label: Paid\ngroup: Shop\nfields: {total: number, note: {required: false}}");
  }

  private RuleDefinitions rules() {
    return open().definitions().rules();
  }

  @Test
  void anEventHasItsLabelGroupAndFields() {
    EventType paid = rules().event("paid");
    assertThat(List.of(paid.label(), paid.group())).containsExactly("Paid", "Shop");
    assertThat(paid.fields()).extracting(Field::isRequired).containsExactly(true, false);
    assertThat(rules().event("job.failed").fields()).extracting(Field::name).containsExactly("job");
    assertThatThrownBy(() -> rules().event("piad")).hasMessageContaining("did you mean 'paid'");
  }

  @Test
  void conditionsNestAndStepsAreNamedByBodyAndPosition() throws IOException {
    write(
        "rules/r.yaml",
        """
        on: paid
        if:
          - event.total > 1
          - any: [{not: event.total > 5}, {uses: compare, with: {value: 1, operand: 1}}]
        then:
          - run: 'true'
          - {uses: log, with: {message: "${{ event.total }}"}}
          - {name: own, sleep: 1m}
          - {wait-for: {event: paid, if: event.total > 9, timeout: 3d}, save-as: next}
        else: [{sleep: 1s}]
        """);
    assertThat(problems()).isEmpty();
    Rule rule = rules().rule("r").orElseThrow().rule();
    assertThat(rule.when())
        .isEqualTo(
            When.all(
                When.expression("event.total > 1"),
                When.any(
                    When.not(When.expression("event.total > 5")),
                    When.uses("compare", Map.of("value", 1L, "operand", 1L)))));
    assertThat(rule.then())
        .extracting(Step::name)
        .containsExactly("run-1", "log-2", "own", "wait-for-4");
    assertThat(rule.then().get(3).body())
        .isEqualTo(new Body.WaitFor("paid", "event.total > 9", Duration.ofDays(3)));
    assertThat(rule.otherwise()).extracting(Step::name).containsExactly("sleep-1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          if:                                      | 2:4  | the expression is empty
          if: [event.total > 1, evnt.x]            | 2:23 | evnt
          if: data.total > 1                       | 2:5  | there is no 'data' here
          if: job.id > 1                           | 2:5  | event.job
          if: secrets.A == 'x'                     | 2:5  | secrets are not available
          if: {anny: []}                           | 2:6  | did you mean 'any'
          if: {all: [], any: []}                   | 2:5  | exactly one of
          if: {uses: compar}                       | 2:12 | did you mean 'compare'
          if: {uses: compare}                      | 2:12 | add value
          if: {uses: compare, with: {valeu: 1}}    | 2:28 | did you mean 'value'
          delay: soon                              | 2:8  | not a duration
          at: soon                                 | 2:5  | soon
          debounce: ${{ item }}                    | 2:11 | there is no 'item' here
          else: [{wait-for: {event: piad}}]        | 2:27 | did you mean 'paid'
          else: [{wait-for: {timeout: 1h}}]        | 2:19 | add 'event'
          else: [{wait-for: {event: paid, timeout: 2h}, timeout: 1h}]  | 2:56 | keep one of them
          else: [{uses: emit, with: {event: piad}}]                    | 2:35 | did you mean 'paid'
          else: [{uses: emit, with: {event: paid}}]                    | 2:35 | add total (number)
          else: [{uses: emit, with: {event: paid, data: {totl: 1}}}]   | 2:54 | did you mean 'total'
          else: [{uses: emit, with: {event: paid, data: {total: x}}}]  | 2:55 | 'x'
          """)
  void aMistakeIsReportedAtItsPlaceAndTheRuleKeepsItsEvents(
      String line, String place, String message) throws IOException {
    write("rules/r.yaml", "on: paid\n" + line + "\n" + THEN);
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("rules/r.yaml:" + place + ": ")
        .contains(message);
    RuleEntry entry = rules().rule("r").orElseThrow();
    assertThat(entry.rule()).isNull();
    assertThat(entry.events()).containsExactly("paid");
  }

  @Test
  void aRuleNeedsDeclaredEventsAndAStep() throws IOException {
    write("rules/a.yaml", THEN);
    write("rules/b.yaml", "on: paid\nthen: []");
    write("rules/c.yaml", "on: [paid, gone]\n" + THEN);
    write("rules/d.yaml", "on: [paid\n");
    assertThat(problems())
        .zipSatisfy(
            List.of(
                "add 'on'",
                "add 'then' or 'else'",
                "c.yaml:1:12: on: there is no event 'gone'",
                "not valid YAML"),
            (problem, part) -> assertThat(problem).contains(part));
    assertThat(rules().rules())
        .extracting(RuleEntry::events)
        .containsExactly(List.of(), List.of("paid"), List.of("paid", "gone"), List.of());
  }

  @Test
  void aWorkflowSeesTheEventOnlyInAWaitForsIf() throws IOException {
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: a, wait-for: {event: paid, if: event.total == data.event}}
          - {name: b, run: x, if: event.total > 1}
        """);
    assertThat(problems())
        .singleElement()
        .asString()
        .contains("w.yaml:3:27", "there is no 'event' here");
  }

  @Test
  void reservedNamesAreRefused() throws IOException {
    write("workflows/rule.x.yaml", ONE_STEP);
    write("rules/x.else.yaml", "on: paid\n" + THEN);
    write("events/job.done.yaml", "label: Mine");
    assertThat(problems())
        .zipSatisfy(
            List.of("kept for the jobs of rules", "'.else'", "is built in"),
            (problem, part) -> assertThat(problem).contains("rename", part));
    assertThat(rules().event("job.done").label()).isNotEqualTo("Mine");
  }

  @Test
  void eventsAndRulesChangeTheFingerprint() throws IOException {
    String first = open().definitions().fingerprint();
    write("rules/r.yaml", "on: paid\n" + THEN);
    String second = open().definitions().fingerprint();
    write("events/other.yaml", "");
    assertThat(List.of(first, second, open().definitions().fingerprint())).doesNotHaveDuplicates();
  }
}
