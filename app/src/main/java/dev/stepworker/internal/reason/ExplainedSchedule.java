package dev.stepworker.internal.reason;

import dev.stepworker.model.ScheduleView;
import java.util.Optional;

/** A schedule, with the value behind {@link ScheduleView#trouble}. */
public record ExplainedSchedule(ScheduleView view, Optional<ScheduleDelay> delay) {}
