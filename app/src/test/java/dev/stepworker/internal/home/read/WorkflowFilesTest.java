package dev.stepworker.internal.home.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.Body;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.internal.home.catalog.Folders;
import dev.stepworker.internal.home.catalog.HomeLookup;
import dev.stepworker.internal.home.check.TypeCheck;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WorkflowFilesTest extends InHome {
  private Workflow load(String yaml) throws IOException {
    write("workflows/w.yaml", yaml);
    return open().definitions().workflow("w");
  }

  @Test
  void everyKeyReachesItsBuilder() throws IOException {
    Workflow loaded =
        load(
            """
            title: Import ${{ data.dir }}
            description: no
            priority: 9
            env: {ZIP: 001234, V: 1.10, KEY: "${{ secrets.KEY }}"}
            dir: work
            steps:
              - name: 01
                run: true
                if: data.n > 1
                while: data.more
                retry: {delay: 5s}
                give-up-after: 1d
                timeout: 1m
                breaker: 0
                env: {A: null}
                dir: sub
                shell: python3
                renamed-from: [x, y]
              - {name: b, sleep: 5m, renamed-from: z}
              - {name: c, long: true, run: exit}
            retry: {max-attempts: 2, max-delay: 2m}
            """);
    Retry retry = Retry.defaults().maxAttempts(2).maxDelay(Duration.ofMinutes(2));
    assertThat(loaded)
        .usingRecursiveComparison()
        .isEqualTo(
            Workflow.named("w")
                .title("Import ${{ data.dir }}")
                .description("no")
                .priority(9)
                .env("ZIP", "001234")
                .env("V", "1.10")
                .env("KEY", "${{ secrets.KEY }}")
                .dir("work")
                .retry(retry)
                .step(
                    Step.script("01", "true")
                        .when("data.n > 1")
                        .repeatWhile("data.more")
                        .retry(retry.delay(Duration.ofSeconds(5)))
                        .giveUpAfter(Duration.ofDays(1))
                        .timeout(Duration.ofMinutes(1))
                        .breaker(0)
                        .env("A", "null")
                        .dir("sub")
                        .shell("python3")
                        .renamedFrom("x")
                        .renamedFrom("y"))
                .step(Step.sleep("b", "5m").renamedFrom("z"))
                .step(Step.script("c", "exit").asLong())
                .build());
  }

  @Test
  void defaultsGetTheirTypeAndPathsStartAtTheHome() throws IOException {
    Workflow workflow =
        load(
            """
            inputs:
              zip: {default: 007}
              rate: {type: number, default: 1.10, options: {1.1: Low, 2: High}}
              out: {type: path, default: out.txt}
              codes: {type: list<string>, default: [no, 1.0]}
              meta: {type: json, default: {n: 1.50, ok: true, id: 007}}
              note: {type: string, required: false}
            """
                + ONE_STEP);
    assertThat(
            Json.write(
                Fields.bind(
                    workflow.inputs(), Map.of(), Map.of(), Path.of("/elsewhere"), ZoneOffset.UTC)))
        .isEqualTo(
            "{\"zip\":\"007\",\"rate\":1.10,\"out\":\""
                + dir
                + "/out.txt\",\"codes\":[\"no\",\"1.0\"],\"meta\":{\"n\":1.50,\"ok\":true,\"id\":\"007\"}}");
  }

  @Test
  void everyProblemIsReportedAtItsPlace() throws IOException {
    write(
        "workflows/w.yaml",
        """
        titel: x
        inputs: {n: itn}
        steps:
          - name: a
            rnu: echo
            timeout: 5
          - name: a
            run: echo ${{ data.x }}
            if: dta.x
        """);
    assertThat(problems())
        .zipSatisfy(
            List.of(
                "1:1: unknown key 'titel' (did you mean 'title'?)",
                "2:13: n: unknown type 'itn'",
                "5:5: unknown key 'rnu' (did you mean 'run'?)",
                "6:14: timeout: '5' is not a duration",
                "7:5: steps: two steps",
                "8:10: run: ${{ }} is not allowed",
                "9:9: if: in the expression 'dta.x'"),
            (problem, start) -> assertThat(problem).startsWith("workflows/w.yaml:" + start));
    assertThatThrownBy(() -> open().definitions().workflow("w"))
        .hasMessageStartingWith("workflow 'w' is broken: workflows/w.yaml:1:1: ")
        .hasMessageContaining("6 more");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
              ``                                                 | no steps
              title: x                                           | no steps
              steps: []                                          | there are none
              - a                                                | expected 'key: value'
              steps: [echo]                                      | expected 'key: value'
              steps: [{run: x}]                                  | has no name
              steps: [{name: a}]                                 | does nothing
              steps: [{name: a, run: x, sleep: 1s}]              | one body
              steps: [{name: a, run: x, run: y}]                 | duplicate key 'run'
              steps: [{name: a, run: [ -e x ]}]                  | put it in quotes
              steps: [{name: a, sleep: soon}]                    | not a duration
              steps: [{name: a, run: x, retry: 3}]               | max-attempts
              steps: [{name: a, run: x, breaker: 99999999999}]   | out of range
              steps: [{name: a, run: x, dir: ${{ data.d }}}]     | with ${{ }} in quotes
              steps:~- name: a~  run: ! grep x y                 | leading '!'
              steps:~- name: a~  run: x~  if: !has(data.x)       | leading '!'
              steps:~- name: a~  run: x~  if: !data.a.endsWith("x") | leading '!'
              steps:~- name: a~  filter: !item.endsWith("x")     | leading '!'
              steps:~- name: a~  run: x~  if: ! data.x           | leading '!'
              steps:~- name: a~  run: echo a: b                  | in quotes
              steps:~\t- name: a                                 | replace this tab
              title: a\007b                                      | U+0007
              title: a~---~title: b                              | one YAML document
              title: *nothing                                    | undefined alias
              title: &a [*a]                                     | inside what it names
              title: "\\UFFFFFFFF"                               | not valid YAML
              {title: '${{ secrets.A }}', @}                     | use them in env
              {inputs: {n: {type: int, default: x}}, @}          | default: 'x' is not a whole number
              {inputs: {n: {options: [a], default: bbb}}, @}     | not an option
              {inputs: {n: {type: int, options: [a]}}, @}        | not a whole number
              {inputs: {n: {default: '${{ now }}'}}, @}          | cannot hold
              {env: {A-B: x}, @}                                 | environment variable
              {<<: 1, @}                                         | merges a map
          """)
  void aMistakeGivesOneProblemWithItsCause(String yaml, String cause) throws IOException {
    write("workflows/w.yaml", yaml.replace('~', '\n').replace("@", ONE_STEP));
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:")
        .contains(cause);
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,true", "UTF-16LE,true", "UTF-16BE,true", "UTF-16LE,false", "UTF-16BE,false"})
  void encodingAndLineEndsMakeNoDifference(String charset, boolean marked) throws IOException {
    String yaml = "steps:\r\n- name: a\r  run: |\r\n    echo é😀\r\n    true\r\n";
    write("workflows/w.yml", ((marked ? "\uFEFF" : "") + yaml).getBytes(charset));
    assertThat(open().definitions().workflow("w").steps().get(0).body())
        .isEqualTo(new Body.Script("echo é😀\ntrue\n"));
  }

  @Test
  void anotherEncodingIsReportedWhereItShows() throws IOException {
    write("workflows/w.yaml", (ONE_STEP + "title: café").getBytes(StandardCharsets.ISO_8859_1));
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:2:11:")
        .contains("save the file as UTF-8");
  }

  @Test
  void anchorsAndMergeKeysShareSettings() throws IOException {
    Workflow workflow = load("steps: [&a {name: a, run: x, timeout: 5s}, {<<: *a, name: b}]");
    assertThat(workflow.step("b").map(Step::timeout)).contains(Duration.ofSeconds(5));
  }

  @Test
  void aFilePastALimitIsRefusedByThatLimit() throws IOException {
    StringBuilder aliases = new StringBuilder("a0: &a0 [x, x]\n");
    for (int i = 1; i < 60; i++) {
      aliases.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
    }
    write("workflows/a.yaml", aliases.toString());
    write("workflows/b.yaml", "[".repeat(200_000));
    write("workflows/c.yaml", ONE_STEP + "#".repeat(1 << 20));
    assertThat(problems())
        .zipSatisfy(
            List.of("aliases expand past", "100 levels", "1 MiB"),
            (problem, limit) -> assertThat(problem).contains(limit));
  }

  @Test
  void onlyPipesInTheDefaultShellCouldBeWarnedOf() throws IOException {
    Path file =
        write(
            "workflows/w.yaml",
            "steps:\n"
                + "- {name: a, run: a || b}\n"
                + "- {name: b, run: a | b}\n"
                + "- {name: c, run: a | b, shell: zsh}");
    Home home = open();
    LoadContext context = new LoadContext(dir, home.settings(), home.secrets());
    Plugins none =
        new Plugins(context, FolderSnapshot.of(dir, "plugins"), new Plugins.Given(List.of()));
    HomeLookup lookup =
        new HomeLookup(context, Folders.of(dir), none, new TypeCheck(home.definitions()));
    assertThat(WorkflowReader.read("w", file, context, lookup).pipeWarnings())
        .singleElement()
        .asString()
        .startsWith("workflows/w.yaml:3:18: warning:");
  }
}
