/** Decides what a control, such as abort or restart, would do to one job. */
@NullMarked
package dev.stepworker.internal.engine.control;

import org.jspecify.annotations.NullMarked;
