/** Checks and stores new jobs. */
@NullMarked
package dev.stepworker.internal.engine.enqueue;

import org.jspecify.annotations.NullMarked;
