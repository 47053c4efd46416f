package dev.stepworker.internal.engine.turn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.TickOptions;
import dev.stepworker.support.EngineTestBase;
import java.io.IOException;
import java.nio.file.Files;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ChangedDefinitionTest extends EngineTestBase {
  private void steps(String... steps) {
    write(
        "workflows/w.yaml",
        "steps:\n"
            + Stream.of(steps)
                .map(step -> "  - {name: " + step + ", run: 'echo $WORKER_STEP >> trace'}\n")
                .collect(Collectors.joining()));
  }

  private long halfDone() {
    steps("a", "b, long: true");
    long id = enqueue("w");
    tick();
    return id;
  }

  @Test
  void renamedStepHoldsTheJobUntilRenamedFromCarriesItOver() {
    long id = halfDone();
    steps("a", "c");
    tick();
    assertThat(position(id)).isEqualTo("pending b");
    assertThat(job(id).reason()).contains("renamed-from: b");
    assertThat(worker().check()).singleElement().asString().contains("job " + id);
    steps("a", "c, renamed-from: b");
    tick();
    assertThat(lines("trace")).containsExactly("a", "c");
  }

  @Test
  void insertedStepRunsOnlyForJobsThatHaveNotBegun() {
    halfDone();
    enqueue("w");
    steps("new", "a", "b, long: true");
    tick(TickOptions.defaults().parallel(1));
    assertThat(lines("trace")).containsExactly("a", "b", "new", "a");
  }

  @Test
  void removedFileHoldsTheJobUntilItIsBack() throws IOException {
    long id = halfDone();
    Files.delete(home.resolve("workflows/w.yaml"));
    tick();
    assertThat(position(id)).isEqualTo("pending b");
    assertThat(job(id).reason()).contains("'w'");
    assertThat(worker().run(id).state()).isEqualTo(JobState.PENDING);
    steps("a", "b");
    tick();
    assertThat(lines("trace")).containsExactly("a", "b");
  }

  @Test
  void cutOffDataHoldsOnlyItsJobAndStaysIntact() throws SQLException {
    steps("a");
    long damaged = enqueue("w");
    long healthy = enqueue("w");
    sql("update jobs set data = '{\"a\": [1,' where id = " + damaged);
    tick();
    assertThat(List.of(position(damaged), position(healthy))).containsExactly("pending a", "done");
    assertThat(worker().status(JobFilter.all(), 9).jobs().get(1).reason()).contains("unreadable");
    assertThat(column("select data from jobs where id = " + damaged))
        .containsExactly("{\"a\": [1,");
    sql("update jobs set data = '{}'");
    tick();
    assertThat(position(damaged)).isEqualTo("done");
  }

  @Test
  void jobThatOwesUndosAndHasLostItsStepIsToldToRestartAtAStep() {
    String steps =
        "steps: [{name: a, uses: set, with: {x: 1}, undo: {run: 'true'}}, {name: %s, sleep: 1h}]";
    write("workflows/undoes.yaml", steps.formatted("b"));
    long id = enqueue("undoes");
    tick();
    write("workflows/undoes.yaml", steps.formatted("c"));
    assertThat(job(id).reason()).endsWith("or restart the job with --step");
  }
}
