package dev.stepworker.internal.home.write;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.home.InHome;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RuleExportTest extends InHome {
  private RuleDefinitions rules;

  @BeforeEach
  void openTheHome() throws IOException {
    write("worker.yaml", "databases: {shop: shop.db}");
    write("workflows/child.yaml", "inputs: {zip: string}\n" + ONE_STEP);
    rules = open().definitions().rules();
  }

  private Rule parse(String yaml) {
    RuleEntry entry = rules.parse("r", yaml);
    assertThat(entry.problems()).as(yaml).isEmpty();
    return entry.rule();
  }

  @Test
  void everyKeyComesBack() {
    Rule rule =
        parse(
            """
            title: "All: of it"
            on: [job.done, job.failed]
            enabled: false
            priority: -3
            delay: 5m
            debounce: ${{ event.job.workflow }}
            if:
              - "!has(event.job.error)"
              - all: ["true"]
              - any: [{not: ["false", "true"]}, {uses: compare, with: {value: 1.10, operand: "1.10"}}]
            then:
              - run: |
                  echo one
                    echo two
                long: true
                env: {A: "007", B: ""}
                dir: sub
                shell: sh -e
                retry: {max-attempts: 2, delay: 2h}
                give-up-after: 1d
                timeout: 30s
                rate: 5/1m
                breaker: 0
                renamed-from: [a, b]
              - {name: own, uses: set, with: {n: null, b: true, t: "true", big: 9007199254740993123, m: {}, l: []}}
              - {sleep: 1h, if: data.b}
              - {run: x, on-error: continue, undo: {uses: log, with: {message: back}, if: data.b, timeout: 1h}}
              - {wait-for: {event: job.aborted, if: event.job.id > 1, timeout: 3d}, save-as: seen}
            else:
              - {run: x, while: data.more, retry: {max-delay: 5m}}
              - {run: x, for-each: {files: in, glob: "*.jpg"}, batch: 9, on-error: continue, max-failed: 3}
              - {run: x, for-each: {csv: a.csv, separator: tab, header-row: 2, encoding: windows-1250}}
              - {run: x, for-each: {lines: a.txt}}
              - {run: x, for-each: {list: [1]}, on-error: continue, retry-items: true}
              - {run: x, exit-codes: {done: [24, 0], fail: [2]}, poll: 10s, timeout: none}
              - {run: x, exit-codes: {fail: 75}}
              - {wait-for: {event: job.done, timeout: none}}
              - {run: x, for-each: {range: {from: 9, to: -1, by: -2}}, parallel: 4, filter: item > 1, collect: all}
              - {run: x, for-each: {range: {from: 1, to: "${{ data.n }}"}}, on-error: continue, max-failed: 0.5%}
              - for-each: {list: [1]}
                parallel: cores
                do: [{name: run-1, run: x, if: item > 1, timeout: 1m}, {name: b, uses: set, with: {n: 1}}]
              - {workflow: child, with: {zip: 007}, save-as: result}
              - {run: x, for-each: {jsonl: a.jsonl}}
              - {run: x, for-each: {command: ls}}
              - {run: x, for-each: {list: [1, a]}}
              - {run: x, for-each: {sql: "select 1 as id where :a", database: shop, key: id, params: {a: 1}}}
            """);
    assertThat(parse(rules.export(rule))).usingRecursiveComparison().isEqualTo(rule);
  }

  @Test
  void anyTextComesBackAsItWas() {
    List<String> pieces =
        List.of(
            "", " ", "\n", "\r", "\t", "#", ": ", "- ", "'", "\"", "\\", "<<", "null", "~", "1e3",
            "007", "42", "---", "*a", "&a", "!", "|", "${X}", "é", "😀", "\u0085", "\u2028",
            "\uFEFF", "\u001b", "\u00a0", "a");
    for (String first : pieces) {
      Map<String, Object> values = new LinkedHashMap<>();
      pieces.forEach(
          second -> values.put(first + second, List.of(first + second, first + "x" + second)));
      Rule rule =
          Rule.named("r").on("job.done").then(Step.uses("keep", "set", Map.of("values", values)));
      assertThat(parse(rules.export(rule)).then().get(0).body())
          .isEqualTo(rule.then().get(0).body());
    }
  }

  @Test
  void defaultsAreLeftOut() {
    String yaml = "on: job.done\nif: event.job.id > 1\nthen:\n  - run: echo hello\n";
    assertThat(rules.export(parse(yaml))).isEqualTo(yaml);
  }

  @Test
  void javaCodeIsRefusedByName() {
    Rule rule = Rule.named("r").on("job.done");
    assertThatThrownBy(() -> rules.export(rule.then(Step.instant("mine", job -> {}))))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("rule 'r' cannot be exported", "body of step 'mine' is Java code");
    assertThatThrownBy(() -> rules.export(rule.then(Step.script("mine", "x").when(job -> true))))
        .hasMessageContaining("'if' of step 'mine' is Java code");
  }
}
