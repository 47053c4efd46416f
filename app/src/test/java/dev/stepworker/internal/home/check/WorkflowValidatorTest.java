package dev.stepworker.internal.home.check;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkflowValidatorTest extends InHome {
  @Test
  void javaWorkflowsGetTheSameChecks() {
    Workflow workflow =
        Workflow.named("w")
            .step(Step.uses("a", "lgo", Map.of()))
            .step(Step.uses("b", "log", Map.of()).saveAs("x"))
            .step(
                Step.uses(
                    "c",
                    "enqueue",
                    Map.of("workflow", "${{ item }}", "priority", true, "dely", "1m")))
            .step(Step.script("d", "true").forEach(Source.lines("${{ secrets.A }}")))
            .step(
                Step.uses("fine", "log", Map.of("message", 7))
                    .forEach(Source.list(List.of(1)))
                    .env("A", "${{ item }}"))
            .build();
    assertThat(open(registry -> registry.add(workflow)).definitions().problems())
        .hasSize(7)
        .asString()
        .contains(
            "did you mean 'log'",
            "add message",
            "no result",
            "no 'item' here",
            "not of type int",
            "did you mean 'delay'",
            "secrets are not available");
  }

  @Test
  void aPluginsExpressionsAreCheckedToo() {
    Home home =
        open(
            registry ->
                registry.add(
                    Workflow.named("w").step(Step.script("a", "true").when("dta.go")).build()));
    assertThatThrownBy(() -> home.definitions().workflow("w"))
        .hasMessageContaining("step 'a', if")
        .hasMessageContaining("did you mean 'data'");
  }

  @Test
  void yamlAndJavaGetTheSameWarningsAndStillLoad() throws IOException {
    write("events/paid.yaml", "fields: {order: string}");
    write(
        "workflows/yaml.yaml",
        """
        inputs: {order: int}
        env: {A: "${{ secrets.ONE }}"}
        steps:
          - {name: a, run: x, env: {B: "${{ secrets.TWO }}"}}
          - {name: b, uses: http, with: {url: "${{ secrets.THREE }}"}}
          - {name: c, wait-for: {event: paid, if: event.order == data.order}}
          - {name: d, sleep: 1m, shell: sh}
        """);
    Workflow java =
        Workflow.named("java")
            .input(Field.of("order", FieldType.INT))
            .env("A", "${{ secrets.ONE }}")
            .step(Step.script("a", "x").env("B", "${{ secrets.TWO }}"))
            .step(Step.uses("b", "http", Map.of("url", "${{ secrets.THREE }}")))
            .step(Step.waitFor("c", "paid", "event.order == data.order", null))
            .step(Step.sleep("d", "1m").shell("sh"))
            .build();
    Home home = open(registry -> registry.add(java));
    assertThat(names(home)).containsExactly("java", "yaml");
    List<Problem> problems = home.definitions().problems();
    assertThat(problems).hasSize(10).allMatch(Problem::warning);
    List<Problem> ofYaml = problems.subList(5, 10);
    assertThat(ofYaml).extracting(Problem::line).containsExactly(2, 4, 5, 6, 7);
    List<String> parts =
        List.of("env", "step 'a', env", "step 'b', with", "step 'c', wait-for", "step 'd', shell");
    for (int i = 0; i < parts.size(); i++) {
      assertThat(problems.get(i).message())
          .isEqualTo("workflow 'java', " + parts.get(i) + ": " + ofYaml.get(i).message());
    }
  }

  @Test
  void stepsKeepTheirLinesAfterOnesThatCannotBeRead() throws IOException {
    write(
        "workflows/w.yaml",
        """
        steps:
          - echo
          - {run: x, if: one.x}
          - {name: a, run: x}
          - {name: b, renamed-from: a, run: x, if: two.x}
          - {name: c, run: x, if: three.x}
        """);
    assertThat(problems())
        .zipSatisfy(
            List.of(
                "2:5: steps: expected 'key: value'",
                "3:5: this step has no name",
                "3:18: if: in the expression 'one.x'",
                "5:5: steps: two steps",
                "5:44: if: in the expression 'two.x'",
                "6:27: if: in the expression 'three.x'"),
            (problem, start) -> assertThat(problem).startsWith("workflows/w.yaml:" + start));
  }

  @Test
  void aMistakeInOneKeyHidesNoneInAnother() throws IOException {
    write("workflows/w.yaml", "steps: [{name: a, uses: log, timeout: soon}]");
    write("rules/r.yaml", "priority: high");
    assertThat(problems())
        .hasSize(5)
        .asString()
        .contains("'soon'", "add message", "'high'", "listens to nothing", "does nothing");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          steps: [{name: a, uses: [log]}]                                 | a single value
          steps: [{name: a, uses: log, wiht: {message: x}}]               | did you mean 'with'
          steps: [{name: a, uses: record.find, with: x}]                  | 'key: value'
          steps: [{name: a, wait-for: {evnt: job.done}, save-as: b}]      | did you mean 'event'
          steps: [{name: a, run: x, for-each: {sql: q, databse: d}}]      | did you mean 'database'
          {schedule: {crn: x}, steps: [{name: a, run: x}]}                | did you mean 'cron'
          """)
  void whatStandsInForAnUnreadableValueIsNotReported(String yaml, String cause) throws IOException {
    write("workflows/w.yaml", yaml);
    assertThat(problems()).singleElement().asString().contains(cause);
  }
}
