package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.time.ZoneId;
import java.util.Collections;
import java.util.LinkedHashMap;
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

  private final String cron;
  private final @Nullable ZoneId zone;
  private final Missed missed;
  private final Overlap overlap;
  private final Map<String, @Nullable Object> data;

  private Schedule(
      String cron,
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
    return new Schedule(cron.strip(), null, Missed.ONCE, Overlap.SKIP, Map.of());
  }

  public String cron() {
    return cron;
  }

  /** Sets the zone in which the cron line is read. The default is the home's zone. */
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
