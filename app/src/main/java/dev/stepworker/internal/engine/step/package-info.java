/** A runner for each kind of step. */
@NullMarked
package dev.stepworker.internal.engine.step;

import org.jspecify.annotations.NullMarked;
