package dev.stepworker.internal.store.schedule;

import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a schedule stands. Changed in memory, then saved, under {@link Schedules#lock}. */
public final class ScheduleRow {
  /** The last outage, which may yet turn out to have been a clock that was ahead. */
  public record Outage(Instant from, Instant to, long missed) {}

  public final String workflow;
  public List<String> cron;
  public ZoneId zone;

  /** Every occurrence up to and including this time has been dealt with. */
  public Instant through;

  public Instant next;

  /** Occurrences that wait to become jobs, oldest first. */
  public final List<Instant> queue = new ArrayList<>();

  public @Nullable Instant lastRun;
  public @Nullable Long lastJob;
  public long missed;
  public long skipped;

  /** Since when unfinished jobs have kept it from creating one. */
  public @Nullable Instant heldSince;

  public long skippedInARow;
  public @Nullable Outage outage;

  /** Where {@link #through} stood before the clock went back, which may have been the mistake. */
  public @Nullable Instant peak;

  /** A home has removed it, and no other home that had it has ticked since. */
  public boolean withdrawn;

  public ScheduleRow(String workflow, List<String> cron, ZoneId zone, Instant through) {
    this.workflow = workflow;
    this.cron = cron;
    this.zone = zone;
    this.through = through;
    next = through;
  }
}
