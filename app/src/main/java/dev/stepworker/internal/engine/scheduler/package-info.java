/** Creates the jobs that schedules call for. */
@NullMarked
package dev.stepworker.internal.engine.scheduler;

import org.jspecify.annotations.NullMarked;
