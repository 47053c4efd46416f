package dev.stepworker.internal.actions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BuiltInActionsTest extends EngineTestBase {
  private long run(String steps) {
    write("workflows/w.yaml", "steps:\n" + steps);
    long id = enqueue(NewJob.of("w").with("n", 7));
    tick();
    return id;
  }

  @Test
  void setKeepsTypesAndDigits() {
    long id =
        run(
            """
            - name: a
              uses: set
              with: {zip: 007, price: 1.10, hash: 12e34567, e: 1e3, zero: -0, big: 9007199254740993, ok: true, no: no, next: '${{ data.n + 1 }}', none: null}
            """);
    assertThat(Json.write(job(id).data()))
        .isEqualTo(
            "{\"n\":7,\"zip\":\"007\",\"price\":1.10,\"hash\":\"12e34567\",\"e\":\"1e3\",\"zero\":\"-0\",\"big\":9007199254740993,\"ok\":true,\"no\":\"no\",\"next\":8,\"none\":null}");
  }

  @Test
  void logWritesValuesAsTheyAreSpelled() {
    long id =
        run(
            """
            - {name: each, for-each: {list: [001, 1.10, 0.0000001, {a: 1}]}, uses: log, with: {message: '${{ item }}'}}
            - {name: a, uses: log, with: {message: 007}}
            - {name: b, uses: log, with: {message: True}}
            """);
    assertThat(log(id).lines().filter(line -> !line.startsWith("---")))
        .containsExactly("001", "1.10", "0.0000001", "{\"a\":1}", "007", "True");
  }

  @Test
  void abortStopsTheJobAtItsStepAndResumeTestsTheConditionAgain() {
    String steps =
        "- {name: a, if: data.n > %d, uses: abort, with: {reason: '${{ data.n }} is too many'}}\n";
    long id = run(steps.formatted(5));
    assertThat(position(id)).isEqualTo("aborted a");
    assertThat(job(id).reason()).contains("7 is too many");
    write("workflows/w.yaml", "steps:\n" + steps.formatted(10));
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void enqueueCreatesJobsWithTheirOptionsAndDeclaredTypes() {
    write(
        "workflows/child.yaml",
        "inputs: {id: string, n: int, ids: list<string>}\nsteps: [{name: a, run: 'true'}]");
    long id =
        run(
            """
            - name: later
              uses: enqueue
              with: {workflow: child, data: &data {id: '${{ data.n }}', n: 007, ids: [1.10, 02]}, priority: 9, delay: 2h}
            - {name: timed, uses: enqueue, with: {workflow: child, data: *data, at: '2999-01-01T00:00Z'}}
            - {name: held, uses: enqueue, with: {workflow: child, data: *data, paused: yes}}
            """);
    assertThat(position(id)).isEqualTo("done");
    assertThat(job(id + 1).data())
        .isEqualTo(Map.of("id", "7", "n", 7L, "ids", List.of("1.10", "02")));
    assertThat(job(id + 1).priority()).isEqualTo(9);
    assertThat(job(id + 1).dueAt()).isAfter(worker().now().plus(Duration.ofMinutes(110)));
    assertThat(job(id + 2).dueAt()).isEqualTo("2999-01-01T00:00:00Z");
    assertThat(position(id + 3)).isEqualTo("paused a");
  }

  @Test
  void enqueueOfAnUnknownWorkflowFailsTheCallAndCreatesNothing() {
    write("workflows/child.yaml", "steps: [{name: a, run: 'true'}]");
    long id = run("- {name: a, uses: enqueue, with: {workflow: chidl}}\n");
    assertThat(job(id).error()).contains("did you mean 'child'");
    assertThat(worker().status(JobFilter.all(), 10).jobs()).hasSize(1);
  }

  @Test
  void aPluginsActionRunsAndItsResultIsSaved() {
    write(
        "plugins/Twice.java",
        """
        import dev.stepworker.api.*;
        import java.util.*;

        public final class Twice implements Plugin, Action {
          public void register(Registry registry) { registry.add(this); }
          public String name() { return "twice"; }
          public List<Field> parameters() { return List.of(Field.of("n", FieldType.INT)); }
          public Optional<FieldType> result() { return Optional.of(FieldType.INT); }
          public Outcome run(Job job, Use use) {
            use.result(2 * use.parameters().getLong("n"));
            return Outcome.done();
          }
        }
        """);
    long id = run("- {save-as: m, with: {n: '${{ data.n }}'}, uses: twice, name: a}\n");
    assertThat(job(id).data()).containsEntry("m", 14L);
  }
}
