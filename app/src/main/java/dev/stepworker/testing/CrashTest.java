package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs a scenario undisturbed, and then once for each of its checkpoints with a crash there: the
 * calls have run and the checkpoint is lost, as after {@code kill -9}. A new worker recovers the
 * job, and the end must be that of the undisturbed run: the same jobs, clean-ups, data, events and
 * records, and the same reports from the observers.
 *
 * <p>Each run starts afresh, with the same home path, clock, ids and idempotency keys. Immutable,
 * apart from the builder that it is given.
 */
public final class CrashTest {
  private final TestWorker.Builder builder;
  private final Map<String, Observer> observers;
  private final Set<String> ignored;

  /** What a test does with a new worker. It runs many times, so it first resets any fakes. */
  @FunctionalInterface
  public interface Scenario {
    void play(TestWorker test) throws Exception;
  }

  /** Reports effects outside the worker, at the end of each run. */
  @FunctionalInterface
  public interface Observer {
    /**
     * Returns the effects as a value that JSON can hold: text, numbers, records, lists, maps or
     * sets. The order of a set's elements is ignored, unless the set is inside a record.
     */
    @Nullable Object observe(TestWorker test) throws Exception;
  }

  private record End(Map<String, @Nullable Object> snapshot, List<CrashPoint> checkpoints) {}

  private CrashTest(
      TestWorker.Builder builder, Map<String, Observer> observers, Set<String> ignored) {
    this.builder = builder;
    this.observers = observers;
    this.ignored = ignored;
  }

  public static CrashTest of(TestWorker.Builder builder) {
    return new CrashTest(requireNonNull(builder), Map.of(), Set.of());
  }

  /** Also compares what this observer reports. Failures call it by the name. */
  public CrashTest observe(String name, Observer observer) {
    Map<String, Observer> more = new LinkedHashMap<>(observers);
    if (more.put(requireNonNull(name), requireNonNull(observer)) != null) {
      throw new BadInputException(
          "there is an observer named "
              + Texts.quote(name)
              + " already: give this one another name");
    }
    return new CrashTest(builder, more, ignored);
  }

  /**
   * Leaves out your fields of this name, at any depth in data, events, records and what is
   * observed, such as one that holds a random value.
   */
  public CrashTest ignore(String field) {
    Set<String> more = new HashSet<>(ignored);
    more.add(requireNonNull(field));
    return new CrashTest(builder, observers, more);
  }

  /**
   * Plays the scenario in each run, followed by {@link TestWorker#runToEnd}.
   *
   * @return the number of checkpoints, each of which had its crash
   * @throws AssertionError at the first end that differs, if the scenario throws, or if there was
   *     no checkpoint
   */
  public int run(Scenario scenario) {
    Path root = ScratchHome.create();
    try {
      // Every run starts from a copy of this one database, so that all get the same idempotency
      // keys.
      builder.prepare(root.resolve("start"));
      SnapshotComparison comparison = new SnapshotComparison(ignored);
      End expected = undisturbed(root, comparison, scenario);
      int count = expected.checkpoints().size();
      if (count == 0) {
        throw new AssertionError(
            "there was no checkpoint to crash at, as no job had a turn: enqueue one in the"
                + " scenario, or emit an event that fires a rule");
      }
      for (CrashPoint point : expected.checkpoints()) {
        String crash = "a crash at checkpoint " + point.number() + " of " + count;
        End actual;
        try {
          actual = play(root, comparison, scenario, point);
        } catch (Exception | AssertionError e) {
          throw new AssertionError(crash + " made the run fail: " + point + "\n  " + e, e);
        }
        String differences = comparison.differences(expected.snapshot(), actual.snapshot());
        if (!differences.isEmpty() || actual.checkpoints().size() < point.number()) {
          requireSame(
              comparison.differences(
                  expected.snapshot(), undisturbed(root, comparison, scenario).snapshot()));
          throw new AssertionError(
              differences.isEmpty()
                  ? "a later run ended before "
                      + crash
                      + ": reset all that the steps touch at the start of the scenario"
                  : crash + " changed the end: " + point + differences);
        }
      }
      return count;
    } finally {
      ScratchHome.delete(root);
    }
  }

  private static void requireSame(String differences) {
    if (!differences.isEmpty()) {
      throw new AssertionError(
          "two runs without a crash end differently: reset all that the steps touch at the start of"
              + " the scenario, and ignore fields that are random"
              + differences);
    }
  }

  private End undisturbed(Path root, SnapshotComparison comparison, Scenario scenario) {
    try {
      return play(root, comparison, scenario, null);
    } catch (Exception e) {
      throw new AssertionError("the run without a crash failed: " + e, e);
    }
  }

  private End play(
      Path root, SnapshotComparison comparison, Scenario scenario, @Nullable CrashPoint crashAt)
      throws Exception {
    Path home = root.resolve("home");
    ScratchHome.copy(root.resolve("start"), home);
    try (TestWorker test = builder.openIn(home, crashAt)) {
      scenario.play(test);
      test.runToEnd();
      return new End(Snapshot.of(test, observers, comparison), test.checkpoints());
    }
  }
}
