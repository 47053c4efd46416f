package dev.stepworker.cli.command;

import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobFilter;
import java.time.Instant;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that select jobs by time. */
public final class TimeSelection {
  @Option(
      names = "--since",
      paramLabel = "TIME",
      description =
          "Only jobs that ended since this time, or since a duration ago such as 12h. An unfinished"
              + " job goes by its creation.")
  @Nullable String since;

  @Option(
      names = "--until",
      paramLabel = "TIME",
      description = "Only jobs that ended before this time, or before a duration ago.")
  @Nullable String until;

  public @Nullable String since() {
    return since;
  }

  public @Nullable String until() {
    return until;
  }

  public boolean isEmpty() {
    return since == null && until == null;
  }

  public JobFilter narrow(JobFilter jobs, Instant now, ZoneId zone) {
    JobFilter filter = since == null ? jobs : jobs.since(Times.parseOrAgo(since, now, zone));
    return until == null ? filter : filter.until(Times.parseOrAgo(until, now, zone));
  }
}
