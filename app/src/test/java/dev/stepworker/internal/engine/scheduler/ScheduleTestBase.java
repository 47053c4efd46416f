package dev.stepworker.internal.engine.scheduler;

import dev.stepworker.api.Outcome;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.ScheduleView;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;

/** The clock starts on Monday 2027-03-01 at 09:00 UTC. */
abstract class ScheduleTestBase extends EngineTestBase {
  static final Schedule HOURLY = Schedule.of("0 * * * *").zone(ZoneOffset.UTC);
  static final Schedule MINUTELY = Schedule.of("* * * * *").zone(ZoneOffset.UTC);

  /** While it is set, calls say "not yet". */
  volatile boolean hold;

  volatile boolean fail;

  /** Defines "w", whose jobs trace their occurrence as they end, and lets a tick see it. */
  void schedule(Schedule schedule) {
    define(
        Workflow.named("w")
            .schedule(schedule)
            .step(
                Step.longRunning(
                    "work",
                    job -> {
                      if (hold) {
                        return Outcome.suspend();
                      }
                      trace.add(job.scheduledFor().map(ScheduleTestBase::brief).orElse("by hand"));
                      return fail ? Outcome.fail("no luck") : Outcome.done();
                    })));
    tick();
  }

  /** Such as "03-01T10:00". */
  static String brief(Instant time) {
    return time.toString().substring(5, 16);
  }

  /** The reverse of {@link #brief}, in 2027. */
  static Instant at(String time) {
    return Instant.parse("2027-" + time + ":00Z");
  }

  void tickAt(String time) {
    clock.set(Instant.parse((time.length() == 11 ? "2027-" : "") + time + ":01Z"));
    tick();
  }

  ScheduleView view() {
    return worker().schedule("w", clock.instant(), 1);
  }

  List<String> troubles() {
    return worker().troubles(JobFilter.all(), Duration.ofDays(1)).stream()
        .filter(line -> line.startsWith("the schedule"))
        .toList();
  }
}
