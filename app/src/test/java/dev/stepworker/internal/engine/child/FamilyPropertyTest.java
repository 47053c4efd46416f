package dev.stepworker.internal.engine.child;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Seeded trees of jobs, which fail, wait, and are paused, aborted and resumed at random, also while
 * ticks run.
 */
@Tag("many-cases")
class FamilyPropertyTest extends FamilyTestBase {
  private static final int DEPTH = 3;

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5, 6})
  void eachChildIsCreatedOnceAndEachParentGoesOnOnce(long seed) throws SQLException {
    Random random = new Random(seed);
    sql("create table joined (path text)");
    List<String> paths = new ArrayList<>(List.of("r"));
    Map<String, Outcome> mishaps = new ConcurrentHashMap<>();
    for (int level = 0; level <= DEPTH; level++) {
      int branches = level == DEPTH ? 0 : 1 + random.nextInt(3);
      define(level(level, branches, 1 + random.nextInt(3), mishaps));
      int length = level + 1;
      for (String path : paths.stream().filter(each -> each.length() == length).toList()) {
        IntStream.rangeClosed(1, branches).forEach(n -> paths.add(path + n));
        if (random.nextInt(3) == 0) {
          mishaps.put(path, random.nextBoolean() ? Outcome.suspend() : Outcome.fail("broke"));
        }
      }
    }
    long root = enqueue(NewJob.of("level0").with("path", "r"));
    for (int round = 0; job(root).state() != JobState.DONE; round++) {
      assertThat(round).as(states()).isLessThan(60);
      TickOptions options = TickOptions.defaults().parallel(1 + random.nextInt(4));
      TickOptions limited = round < 15 ? options.limit(1 + random.nextInt(8)) : options;
      CompletableFuture<TickResult> tick =
          CompletableFuture.supplyAsync(() -> tick(limited), task -> new Thread(task).start());
      if (round < 15) {
        List<JobView> jobs = all();
        Control control =
            List.of(new Control.Pause(), new Control.Abort(""), new Control.Resume())
                .get(random.nextInt(3));
        control(jobs.get(random.nextInt(1000) % jobs.size()).id(), control);
      }
      tick.join();
      assertNoJobOutlivesAParentThatIsDone();
      all().stream()
          .filter(job -> job.id() == root || job.state() == JobState.PAUSED)
          .forEach(job -> control(job.id(), new Control.Resume()));
    }
    assertThat(all())
        .allMatch(job -> job.state() == JobState.DONE)
        .map(job -> job.data().get("path"))
        .containsExactlyInAnyOrderElementsOf(paths);
    assertThat(column("select path from joined")).containsExactlyInAnyOrderElementsOf(paths);
    assertThat(job(root).data()).containsEntry("size", (long) paths.size());
  }

  private void assertNoJobOutlivesAParentThatIsDone() {
    assertThat(all())
        .filteredOn(job -> job.parent() != null && job.state() != JobState.DONE)
        .noneMatch(job -> job(job.parent()).state() == JobState.DONE);
  }

  /**
   * Its last step adds up the sizes of its children's trees, and stores a row with its checkpoint.
   */
  private static Workflow.Builder level(
      int level, int branches, int width, Map<String, Outcome> mishaps) {
    Workflow.Builder workflow = Workflow.named("level" + level);
    String next = "level" + (level + 1);
    if (branches == 1) {
      workflow.step(Step.workflow("one", next, Map.of("path", "${{ data.path }}1")).saveAs("one"));
    } else if (branches > 1) {
      workflow.step(
          Step.workflow("many", next, Map.of("path", "${{ data.path }}${{ item }}"))
              .forEach(Source.list(IntStream.rangeClosed(1, branches).boxed().toList()))
              .parallel(width)
              .collect("many"));
    }
    return workflow.step(
        Step.of(
            "join",
            job -> {
              String path = job.data().getString("path");
              Outcome mishap = mishaps.remove(path);
              if (mishap != null) {
                return mishap;
              }
              List<?> results =
                  job.data().get("many") instanceof List<?> entries
                      ? entries.stream().map(entry -> Json.object(entry).get("data")).toList()
                      : Stream.ofNullable(job.data().get("one")).toList();
              job.data()
                  .set(
                      "size",
                      1
                          + results.stream()
                              .mapToLong(data -> (Long) Json.object(data).get("size"))
                              .sum());
              job.onCheckpoint(
                  connection -> {
                    try (PreparedStatement insert =
                        connection.prepareStatement("insert into joined values (?)")) {
                      insert.setString(1, path);
                      insert.execute();
                    }
                  });
              return Outcome.done();
            }));
  }
}
