/**
 * Starts the children of a {@code workflow} step, waits for them, and reads what became of them.
 */
@NullMarked
package dev.stepworker.internal.engine.child;

import org.jspecify.annotations.NullMarked;
