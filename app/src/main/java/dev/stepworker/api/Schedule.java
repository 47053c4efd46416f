package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.time.ZoneId;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** When a workflow starts by itself. Immutable: each method that takes a value returns a copy. */
public final class Schedule {
  /** What becomes of the occurrences that passed without a tick. */
  public enum Missed {
    /** Only the latest missed occurrence runs. */
    ONCE,
    /** None runs. */
    SKIP,
    /** The last 100 run, oldest first, one after another. */
    ALL
  }

  /** What becomes of an occurrence while a job of the workflow is unfinished. */
  public enum Overlap {
    /** The occurrence is counted as skipped, and does not run. */
    SKIP,
    /** It runs when that job has ended, however it ends. */
    QUEUE
  }

  private static final int MOST_LINES = 100;

  private final List<String> cron;
  private final @Nullable ZoneId zone;
  private final Missed missed;
  private final Overlap overlap;
  private final Map<String, @Nullable Object> data;

  private Schedule(
      List<String> cron,
      @Nullable ZoneId zone,
      Missed missed,
      Overlap overlap,
      Map<String, @Nullable Object> data) {
    this.cron = cron;
    this.zone = zone;
    this.missed = missed;
    this.overlap = overlap;
    this.data = data;
  }

  /**
   * The five time fields of a crontab line, or a word such as {@code @daily}. They are checked when
   * the workflow loads.
   */
  public static Schedule of(String cron) {
    return of(List.of(cron));
  }

  /**
   * A schedule with the times of all these lines, of which there may be 1 to 100. A minute that
   * several of them name is one occurrence.
   */
  public static Schedule of(List<String> cronLines) {
    if (cronLines.isEmpty() || cronLines.size() > MOST_LINES) {
      throw new BadInputException(
          "a schedule has 1 to " + MOST_LINES + " cron lines, not " + cronLines.size());
    }
    List<String> lines = cronLines.stream().map(String::strip).toList();
    return new Schedule(lines, null, Missed.ONCE, Overlap.SKIP, Map.of());
  }

  /** The first of the {@link #cronLines}. */
  public String cron() {
    return cron.get(0);
  }

  public List<String> cronLines() {
    return cron;
  }

  /** Sets the zone in which the cron lines are read. The default is the home's zone. */
  public Schedule zone(ZoneId value) {
    return new Schedule(cron, requireNonNull(value), missed, overlap, data);
  }

  public Optional<ZoneId> zone() {
    return Optional.ofNullable(zone);
  }

  /**
   * Sets what becomes of occurrences that passed without a tick. The default is {@link
   * Missed#ONCE}.
   */
  public Schedule missed(Missed policy) {
    return new Schedule(cron, zone, requireNonNull(policy), overlap, data);
  }

  public Missed missed() {
    return missed;
  }

  /**
   * Sets what becomes of an occurrence while a job of the workflow is unfinished. The default is
   * {@link Overlap#SKIP}.
   */
  public Schedule overlap(Overlap policy) {
    return new Schedule(cron, zone, missed, requireNonNull(policy), data);
  }

  public Overlap overlap() {
    return overlap;
  }

  /** Sets one input of each job to a value as {@link Data#set} takes it. */
  public Schedule with(String name, @Nullable Object value) {
    Map<String, @Nullable Object> more = new LinkedHashMap<>(data);
    more.put(name, value);
    return new Schedule(cron, zone, missed, overlap, Collections.unmodifiableMap(more));
  }

  public Map<String, @Nullable Object> data() {
    return data;
  }
}
