package dev.stepworker.internal.engine.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Correcting the data of a job. */
class CorrectionTest extends EngineTestBase {
  private static final String APPROVAL =
      """
      retry: {max-attempts: 1}
      steps:
        - name: ask
          if: data.total > 500
          approve: {prompt: "Ship ${{ data['order'] }}?"}
          save-as: decision
      """;

  private String set(long id, String name, String text) {
    return control(id, new Control.SetData("ada", Map.of(), Map.of(name, text))).refused().get(id);
  }

  private long afterATick(String yaml, Map<String, Object> data) {
    write("workflows/w.yaml", yaml);
    long id = enqueue(NewJob.of("w").with(data));
    tick();
    return id;
  }

  private long failed() {
    return afterATick(
        """
        title: Number ${{ data.n }}
        inputs: {n: int, text: string}
        retry: {max-attempts: 1}
        steps:
          - {name: a, uses: set, with: {count: 7}}
          - {name: b, run: 'test $DATA_N = 2'}
        """,
        Map.of("n", 1, "text", "x".repeat(5000)));
  }

  @Test
  void aFailedJobGoesOnWithTheCorrectedValueAndItsLogHasOnlyNames() {
    long id = failed();
    control(
        id, new Control.SetData("ada", Map.of("text", "hunter2"), Map.of("n", "2", "count", "8")));
    assertThat(job(id).data()).isEqualTo(Map.of("n", 2L, "text", "hunter2", "count", 8L));
    assertThat(job(id).title()).isEqualTo("Number 2");
    assertThat(position(id)).isEqualTo("failed b");
    assertThat(log(id)).contains("ada changed count, n, text").doesNotContain("hunter2");
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aWrongValueChangesNothing() {
    long id = failed();
    Map<String, Object> before = job(id).data();
    Map.of("n", "'n'", "count", "'count'", "cuont", "did you mean 'count'")
        .forEach(
            (name, words) ->
                assertThatThrownBy(
                        () ->
                            control(
                                id,
                                new Control.SetData(
                                    "ada", Map.of("text", "new"), Map.of(name, "two"))))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(words));
    assertThat(job(id).data()).isEqualTo(before);
    assertThat(log(id)).doesNotContain("changed");
  }

  @Test
  void aRestartKeepsACorrectedInputAndDropsTheRest() {
    long id = failed();
    set(id, "n", "2");
    set(id, "count", "8");
    control(id, new Control.Restart());
    assertThat(job(id).data()).isEqualTo(Map.of("n", 2L, "text", "x".repeat(5000)));
  }

  @Test
  void aRunningJobIsRefused() {
    define("w", Step.instant("a", job -> trace.add(set(job.id(), "n", "2"))));
    long id = enqueue("w");
    tick();
    assertThat(trace).singleElement().asString().contains("it is running", "worker pause " + id);
    assertThat(job(id).data()).isEmpty();
  }

  @Test
  void aWaitTakesAnEventThatItPassedOverForTheWrongValue() {
    write("events/paid.yaml", "fields: {order: int}");
    long id =
        afterATick(
            "steps: [{name: a, wait-for: {event: paid, if: event.order == data.order}}]",
            Map.of("order", 1));
    worker().emit(NewEvent.of("paid").with(Map.of("order", 2)));
    tick();
    control(id, new Control.Set(null, null, true));
    tick();
    assertThat(position(id)).isEqualTo("pending a");
    set(id, "order", "2");
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void whatAnApprovalHasAskedAboutStaysAsItIs() {
    long id = afterATick(APPROVAL, Map.of("total", 600, "order", 1));
    for (int round = 0; round < 2; round++) {
      assertThat(set(id, "total", "9000")).contains("the approval ask has used 'total'");
      assertThat(set(id, "order", "2")).contains("has used 'order'");
      assertThat(set(id, "decision", "x")).contains("only a decision sets");
      assertThat(set(id, "note", "fragile")).isNull();
      control(id, new Control.Approve("bob", Map.of()));
      tick();
    }
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void soDoesWhatMadeItSkip() {
    long id = afterATick(APPROVAL, Map.of("total", 5, "order", 1));
    assertThat(set(id, "total", "9000")).contains("has used 'total'");
    assertThat(set(id, "order", "2")).isNull();
  }

  @Test
  void anApprovalThatCouldNotAskHasUsedNothing() {
    long id = afterATick(APPROVAL, Map.of("total", 600));
    assertThat(position(id)).isEqualTo("failed ask");
    assertThat(set(id, "decision", "x")).contains("only a decision sets");
    assertThat(set(id, "order", "2")).isNull();
    control(id, new Control.Resume());
    tick();
    assertThat(job(id).approval().prompt()).isEqualTo("Ship 2?");
  }

  @Test
  void aConditionInJavaMayHaveUsedAnyName() {
    define("w", Step.approve("ask", "Go?").when(job -> false));
    long id = enqueue("w");
    assertThat(set(id, "n", "1")).isNull();
    tick();
    assertThat(set(id, "n", "2")).contains("has used 'n'");
  }

  @Test
  void whatALockIsNamedAfterStaysAsItIs() {
    write(
        "workflows/w.yaml",
        "lock: [disk, 'customer-${{ data.customer }}']\nsteps: [{name: a, run: 'true'}]");
    long id = enqueue(NewJob.of("w").with(Map.of("customer", "x")));
    assertThat(set(id, "customer", "y")).contains("its lock", "has used 'customer'");
    assertThat(set(id, "note", "y")).isNull();
    assertThat(job(id).data()).isEqualTo(Map.of("customer", "x", "note", "y"));
  }
}
