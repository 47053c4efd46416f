/** Collects what a turn's calls have changed, and commits it. */
@NullMarked
package dev.stepworker.internal.engine.checkpoint;

import org.jspecify.annotations.NullMarked;
