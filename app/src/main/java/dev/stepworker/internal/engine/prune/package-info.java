/** Removes the jobs and events that are past their time. */
@NullMarked
package dev.stepworker.internal.engine.prune;

import org.jspecify.annotations.NullMarked;
