/** A job's place within its step, and the times that follow from it. */
@NullMarked
package dev.stepworker.internal.engine.position;

import org.jspecify.annotations.NullMarked;
