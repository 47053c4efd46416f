package dev.stepworker.internal.home.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What check says of undo, finally, and expressions about other steps and the job's end. */
class CleanupChecksTest extends InHome {
  /** Puts the keys into a step on line 4, an undo on line 6, or a finally step on line 9. */
  private void writeWith(String where, String keys) throws IOException {
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: probe, run: x}
          - {name: each-one, run: x, for-each: {list: [1]}}
          - {name: middle, %s}
          - name: later
            undo: {%s}
            run: x
        finally: [{name: first, run: x},
          {name: second, %s}, {name: third, run: x}]
        """
            .formatted(
                where.equals("step") ? keys : "run: x",
                where.equals("undo") ? keys : "run: x",
                where.equals("finally") ? keys : "run: x"));
  }

  private static String lineOf(String where) {
    return "workflows/w.yaml:" + Map.of("step", 4, "undo", 6, "finally", 9).get(where) + ":";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          finally | run: x, long: true                         | a finally step cannot be long
          finally | sleep: 1s                                  | a finally step cannot be long
          finally | run: x, rate: 1/s                          | cannot have a rate
          finally | run: x, undo: {run: x}                     | cannot have an undo
          finally | run: x, renamed-from: probe                | two steps have the name
          finally | uses: lgo                                  | did you mean 'log'
          undo    | run: x, while: data.more                   | an undo cannot be long
          undo    | run: x, name: mine                         | remove 'name'
          undo    | timeout: 1m                                | does nothing
          undo    | uses: log                                  | add message
          step    | run: x, lock: disk                         | it belongs to the workflow
          step    | uses: log, with: {message: x}, finally: [] | it belongs to the workflow
          step    | uses: log, with: {message: x}, eager: true | at the top of the file
          step    | run: x, slow-after: 1h                     | at the top of the file
          step    | sleep: 1s, ping: x                         | at the top of the file
          step    | run: x, notify: false                      | at the top of the file
          step    | run: x, undo: ./refund                     | an undo is one step
          step    | run: x, undo: [{run: x}]                   | an undo is one step
          step    | sleep: 1s, undo: {run: x}                  | cannot have an undo
          step    | run: x, if: steps.prob.outcome == 'done'   | no step 'prob' (did you mean 'probe'?)
          step    | run: x, if: has(steps.zzz)                 | use one of probe, each-one
          step    | run: x, if: "steps['each-on'].done > 0"    | did you mean 'each-one'
          step    | run: x, if: steps.each-one.done > 0        | write steps['each-one']
          step    | run: x, env: {A: "${{ steps.later.error }}"} | 'later' has not ended
          step    | run: x, while: steps.middle.error == null  | 'middle' has not ended
          step    | sleep: "${{ steps.probe.total }}s"         | it is not a loop
          step    | run: x, dir: "${{ steps.probe.outcom }}"   | did you mean 'outcome'
          step    | run: x, dir: "${{ steps.probe.error.text }}" | a single value
          step    | run: x, if: "[1].all(n, steps.zzz.done > n)" | no step 'zzz'
          undo    | run: x, if: steps.first.error == null      | no step 'first'
          finally | run: x, if: steps.third.error == null      | 'third' has not ended
          """)
  void anErrorHasItsLine(String where, String keys, String cause) throws IOException {
    writeWith(where, keys);
    assertThat(problems()).singleElement().asString().startsWith(lineOf(where)).contains(cause);
    assertThat(names(open())).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          step    | run: x, if: job.outcome == 'done' && job.outcome != '' | job.outcome is set only in an undo
          step    | uses: log, with: {message: "${{ job.error }}"}        | job.error is set only in an undo
          step    | run: x, if: steps.probe.outcome == 'aborted'          | is never 'aborted': use one of done
          undo    | run: x, if: "'faild' != job.outcome"                  | did you mean 'failed'
          finally | run: x, if: "job.outcome in ['done', 'skipped']"      | is never 'skipped'
          finally | uses: abort, with: {reason: x}                        | only fails this clean-up step
          finally | run: x, env: {A: "${{ secrets.GONE }}"}               | GONE
          step    | run: x, for-each: {list: [a]}, dir: "${{ item }}", undo: {run: x} | give it a 'dir' of its own
          undo    | uses: log, with: {message: x}, shell: sh              | 'shell' has no effect
          """)
  void aWarningHasItsLine(String where, String keys, String cause) throws IOException {
    writeWith(where, keys);
    assertThat(problems()).singleElement().asString().startsWith(lineOf(where)).contains(cause);
    assertThat(names(open())).containsExactly("w");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          step    | steps['each-one'].failed > 0 && steps.probe.error.contains('x')
          step    | steps[data.name].outcome == 'done' && size(steps) > 1
          step    | has(job.outcome) && job.error == null
          step    | data.steps.zzz == 'steps.zzz' && data.all.exists(steps, steps.zzz > 1)
          undo    | steps.later.outcome == 'failed' && job.outcome == 'aborted'
          finally | steps.later.outcome == 'skipped' && steps.first.error == job.error
          """)
  void whatCanWorkPasses(String where, String condition) throws IOException {
    writeWith(where, "run: x, if: \"" + condition + "\"");
    assertThat(problems()).isEmpty();
  }

  @Test
  void envAndShellHaveAnEffectIfOnlyTheUndoUsesThem() throws IOException {
    writeWith("step", "uses: log, with: {message: x}, env: {A: b}, shell: sh, undo: {run: x}");
    assertThat(problems()).isEmpty();
  }

  @Test
  void onlyAStepSeesSteps() throws IOException {
    write("workflows/w.yaml", ONE_STEP + "title: ${{ steps.a.outcome }}");
    write("workflows/x.yaml", ONE_STEP + "env:\n  A: ${{ job.outcome }}");
    write("rules/r.yaml", "on: job.done\nif: size(steps) > 0\nthen: [{run: x}]");
    assertThat(problems())
        .hasSize(3)
        .anyMatch(line -> line.matches("workflows/w.yaml:2:.*no 'steps' here.*"))
        .anyMatch(line -> line.matches("workflows/x.yaml:3:.*job.outcome is set only.*"))
        .anyMatch(line -> line.matches("rules/r.yaml:2:.*no 'steps' here.*"));
  }

  @Test
  void cleanupIsCheckedAgainstDeclaredTypes() throws IOException {
    write("events/paid.yaml", "fields: {total: int}");
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: a, wait-for: {event: paid}, save-as: paid}
          - name: b
            run: x
            undo: {run: x, if: data.paid.totl > 1}
        finally:
          - {name: c, run: x}
          - {name: d, run: x}
          - {name: e, run: x, if: data.paid.totals > 1}
        """);
    write("rules/r.yaml", "on: paid\nthen:\n  - run: x\n    undo: {run: x, if: event.totl > 1}");
    assertThat(problems())
        .allMatch(line -> line.contains("did you mean 'total'"))
        .map(line -> line.replaceFirst(":\\d+: .*", ""))
        .containsExactlyInAnyOrder("workflows/w.yaml:5", "workflows/w.yaml:9", "rules/r.yaml:4");
  }

  @Test
  void cleanupCannotCountOnTheTypeOfAValueThatAStepReplaces() throws IOException {
    write("events/paid.yaml", "fields: {total: int}");
    write("events/sent.yaml", "fields: {to: string}");
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: a, wait-for: {event: paid}, save-as: last}
          - {name: b, wait-for: {event: sent}, save-as: last}
        finally: [{name: c, run: x, if: has(data.last.total)}]
        """);
    assertThat(problems()).isEmpty();
  }

  @Test
  void javaGetsTheSameChecks() {
    Workflow workflow =
        Workflow.named("w")
            .step(Step.script("a", "x").undo(Step.script("back", "x").when("steps.b.error == ''")))
            .onEnd(Step.script("end", "x").when("steps.a.eror == ''"))
            .build();
    Workflow doubtful =
        Workflow.named("x")
            .step(Step.script("a", "x").undo(Step.script("back", "x").renamedFrom("old")))
            .step(Step.script("b".repeat(100), "x").undo(job -> {}))
            .build();
    assertThat(
            open(registry -> registry.add(workflow), registry -> registry.add(doubtful))
                .definitions()
                .problems())
        .map(Problem::message)
        .hasSize(3)
        .anyMatch(text -> text.startsWith("workflow 'w', step 'a', undo, if: there is no step 'b'"))
        .anyMatch(text -> text.matches("workflow 'w', step 'end', if: .*did you mean 'error'.*"))
        .anyMatch(text -> text.contains("step 'a', undo: 'renamed-from' has no effect"));
  }
}
