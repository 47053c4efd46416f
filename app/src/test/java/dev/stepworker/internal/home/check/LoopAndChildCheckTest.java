package dev.stepworker.internal.home.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Body;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code check} says of the keys for parallel loops, {@code do} and child jobs. */
class LoopAndChildCheckTest extends InHome {
  @BeforeEach
  void defineAChild() throws IOException {
    write("workflows/invoice.yaml", "inputs: {n: int, zip: {required: false}}\n" + ONE_STEP);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          run: x; LOOP | parallel: 0 | between 1 and 256, not 0
          run: x; LOOP | parallel: 257 | between 1 and 256, not 257
          run: x; LOOP | parallel: many | from 1 to 256, or 'cores'
          run: x | parallel: 2 | parallel is for loops
          run: x; LOOP; parallel: 2 | while: data.more | while cannot go with parallel
          run: x; LOOP; parallel: cores | while: data.more | while cannot go with parallel
          run: x | filter: item > 1 | filter is for loops
          run: x; LOOP | filter: item > | filter:
          run: x | collect: all | collect is for loops
          run: x; LOOP | max-failed: 5% | needs 'on-error: continue'
          run: x; LOOP; on-error: continue | max-failed: 101% | between 0% and 100%
          run: x; LOOP; on-error: continue | max-failed: some% | is not a share
          run: x | for-each: {range: 5} | write it like {from: 1, to: 200}
          run: x | for-each: {range: {from: 1}} | give both 'from' and 'to'
          run: x | for-each: {range: {from: 1, too: 2}} | did you mean 'to'
          run: x | for-each: {range: {from: 1, to: 2, by: 0}} | by must not be 0
          run: x | for-each: {range: {from: 1, to: 2.5}} | not a whole number
          run: x | for-each: {range: {from: 1, to: 9223372036854775808}} | fits 64 bits
          run: x | for-each: {range: {from: 1, to: '${{ item }}'}} | there is no 'item' here
          run: x | for-each: {range: {from: 5, to: 1}} | warning: this range has no numbers
          dir: sub | do: [{name: b, run: x}] | do is for loops
          LOOP | do: [] | do has no steps
          LOOP; do: [{name: b, uses: set}] | shell: sh | warning: 'shell' has no effect
          with: {n: 1} | workflow: invoise | did you mean 'invoice'
          with: {n: 1} | workflow: a/b | cannot name a workflow
          with: {zip: 1} | workflow: invoice | needs more under 'with': add n (int)
          workflow: invoice | with: {n: 1, zap: 2} | has no input 'zap' (did you mean 'zip'
          workflow: invoice | with: {n: one} | not a whole number
          workflow: invoice | with: {n: '${{ item }}'} | there is no 'item' here
          workflow: invoice | with: {n: '${{ secrets.N }}'} | secrets
          with: {n: 1} | workflow: ${{ item }} | there is no 'item' here
          CHILD | while: data.more | can have while only with for-each
          run: x | undo: {workflow: w} | cannot wait for a child job
          CHILD | timeout: 1h | warning: 'timeout' has no effect
          CHILD | retry: {delay: 1m} | warning: 'retry' has no effect
          CHILD; LOOP; on-error: continue | retry: {delay: 1m} | warning: 'retry' has no effect
          CHILD | poll: 1m | warning: 'poll' has no effect
          CHILD | env: {A: b} | warning: 'env' has no effect
          CHILD; LOOP | batch: 5 | warning: 'batch' has no effect
          """)
  void theProblemIsReportedAtItsKey(String step, String key, String message) throws IOException {
    String rest =
        step.replace("LOOP", "for-each: {list: [1]}")
            .replace("CHILD", "workflow: invoice; with: {n: 1}")
            .replace("; ", "\n  ");
    write("workflows/w.yaml", "steps:\n- name: a\n  %s\n  %s\n".formatted(key, rest));
    assertThat(problems()).singleElement().asString().contains("w.yaml:3:", message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          run: x | long: true | cannot be long
          dir: sub | sleep: 1m | cannot be long
          run: x | while: data.more | cannot be long
          run: x | for-each: {list: [1]} | cannot be long
          with: {n: 1} | workflow: invoice | cannot be long
          run: x | retry: {delay: 1s} | retry cannot stand inside 'do'
          run: x | undo: {run: y} | undo cannot stand inside 'do'
          run: x | rate: 1/s | rate cannot stand inside 'do'
          run: x | give-up-after: 1h | give-up-after cannot stand inside 'do'
          run: x | on-error: continue | on-error cannot stand inside 'do'
          run: x | on-error: stop | on-error cannot stand inside 'do'
          run: x | breaker: 5 | breaker cannot stand inside 'do'
          run: x | renamed-from: c | warning: 'renamed-from' has no effect
          run: x | timeout: 2d | warning: the loop ends an item after 1d
          run: x | if: item > | if:
          if: item > 1 | uses: lgo | did you mean 'log'
          """)
  void aProblemInsideDoIsReportedAtItsKey(String step, String key, String message)
      throws IOException {
    write(
        "workflows/w.yaml",
        "steps:\n- name: a\n  for-each: {list: [1]}\n  do:\n  - name: b\n    %s\n    %s\n"
            .formatted(key, step));
    assertThat(problems()).singleElement().asString().contains("w.yaml:6:", message);
  }

  @Test
  void namesInsideDoDiffer() throws IOException {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, for-each: {list: [1]}, do: [{name: b, run: x},\n {name: b, run: y}]}]");
    assertThat(problems()).singleElement().asString().contains("w.yaml:2:", "two steps named 'b'");
  }

  @Test
  void declaredTypesAreCheckedInEveryNewPlace() throws IOException {
    write("records/media.yaml", "fields: {bytes: int}");
    write(
        "workflows/w.yaml",
        """
        inputs: {file: media}
        steps:
          - name: each
            for-each: {range: {from: 1, to: "${{ data.file.a }}"}}
            filter: data.file.b > item
            do: [{name: use, run: x, if: data.file.c > item}]
          - {name: bill, workflow: invoice, with: {n: "${{ data.file.d }}"}}
        """);
    assertThat(Home.check(dir)).extracting(Problem::line).containsExactly(4, 5, 6, 7);
  }

  @Test
  void workflowsMayNameEachOtherAndABrokenChildIsReportedOnlyOnce() throws IOException {
    write("workflows/a.yaml", "steps: [{name: a, workflow: b}, {name: self, workflow: a}]");
    write("workflows/b.yaml", "steps: [{name: a, workflow: a}, {name: c, workflow: c}]");
    write("workflows/c.yaml", "inputs: {n: itn}\n" + ONE_STEP);
    assertThat(problems()).singleElement().asString().startsWith("workflows/c.yaml:1:");
  }

  @Test
  void anInputKeepsItsSpelling() throws IOException {
    write("workflows/w.yaml", "steps: [{name: a, workflow: invoice, with: {n: 1, zip: 1.10}}]");
    assertThat(open().definitions().workflow("w").steps().get(0).body())
        .isEqualTo(new Body.Child("invoice", Map.of("n", "1", "zip", "1.10")));
  }

  @Test
  void javaGetsTheSameChecks() {
    Step retried = Step.script("b", "x").retry(Retry.defaults());
    Workflow workflow =
        Workflow.named("w")
            .input(Field.of("depth", FieldType.INT))
            .step(Step.eachDoes("each", Source.range(1, 2), retried))
            .step(Step.workflow("unknown", "invoise", Map.of()))
            .step(Step.workflow("self", "w", Map.of()))
            .build();
    List<Problem> problems = open(registry -> registry.add(workflow)).definitions().allProblems();
    assertThat(problems)
        .extracting(Problem::message)
        .satisfiesExactly(
            first -> assertThat(first).contains("step 'each', step 'b', retry", "inside 'do'"),
            second -> assertThat(second).contains("step 'unknown'", "did you mean 'invoice'"),
            third -> assertThat(third).contains("step 'self'", "add depth (int)"));
  }

  @Test
  void aWideLoopWhoseChildrenShareItsLockGetsAWarning() throws IOException {
    String parent =
        "lock: %s\nsteps:\n- {name: a, for-each: {list: [1]}, parallel: %d, workflow: c}";
    write("workflows/c.yaml", "lock: [net, disk]\n" + ONE_STEP);
    write("workflows/narrow.yaml", parent.formatted("disk", 1));
    write("workflows/other.yaml", parent.formatted("tape", 2));
    write("workflows/w.yaml", parent.formatted("disk", 2));
    assertThat(problems())
        .singleElement()
        .asString()
        .contains("w.yaml:3:", "warning: ", "one at a time", "'disk'");
  }
}
