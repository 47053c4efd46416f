/**
 * The time rules of schedules: crontab's syntax, zones, and missed occurrences. No I/O, no clock.
 */
@NullMarked
package dev.stepworker.internal.schedule;

import org.jspecify.annotations.NullMarked;
