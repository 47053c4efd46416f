package dev.stepworker.model;

import dev.stepworker.api.BadInputException;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** How one tick differs from the home's settings. Immutable. */
public final class TickOptions {
  private @Nullable Duration budget;
  private @Nullable Integer parallel;
  private long limit = Long.MAX_VALUE;
  private JobFilter filter = JobFilter.all();
  private TickListener listener = new TickListener() {};

  private TickOptions() {}

  public static TickOptions defaults() {
    return new TickOptions();
  }

  /**
   * Sets how long the tick goes on starting work. The default is the home's {@code budget} setting.
   */
  public TickOptions budget(Duration value) {
    require(!value.isNegative() && !value.isZero(), "the budget must be longer than 0s");
    return change(options -> options.budget = value);
  }

  public Optional<Duration> budget() {
    return Optional.ofNullable(budget);
  }

  /**
   * Sets the most jobs of this home that may run at once on this machine, over all its ticks. It
   * must be from 1 to 1,000. The default is the home's {@code parallel} setting.
   */
  public TickOptions parallel(int places) {
    require(places >= 1 && places <= 1000, "parallel must be between 1 and 1000");
    return change(options -> options.parallel = places);
  }

  public Optional<Integer> parallel() {
    return Optional.ofNullable(parallel);
  }

  /** The most jobs that get a turn. No limit by default. */
  public TickOptions limit(long jobs) {
    require(jobs >= 1, "the limit must be at least 1");
    return change(options -> options.limit = jobs);
  }

  public long limit() {
    return limit;
  }

  /** Gives turns only to the jobs that match. */
  public TickOptions filter(JobFilter jobs) {
    return change(options -> options.filter = jobs);
  }

  public JobFilter filter() {
    return filter;
  }

  public TickOptions listener(TickListener value) {
    return change(options -> options.listener = value);
  }

  public TickListener listener() {
    return listener;
  }

  private static void require(boolean holds, String problem) {
    if (!holds) {
      throw new BadInputException(problem);
    }
  }

  private TickOptions change(Consumer<TickOptions> change) {
    TickOptions copy = new TickOptions();
    copy.budget = budget;
    copy.parallel = parallel;
    copy.limit = limit;
    copy.filter = filter;
    copy.listener = listener;
    change.accept(copy);
    return copy;
  }
}
