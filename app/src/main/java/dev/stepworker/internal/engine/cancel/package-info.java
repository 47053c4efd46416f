/** Stopping turns and calls: timeouts, aborts, signals and the end of the budget. */
@NullMarked
package dev.stepworker.internal.engine.cancel;

import org.jspecify.annotations.NullMarked;
