/** A worker that stays: it runs one tick after another, and starts new work at once. */
@NullMarked
package dev.stepworker.internal.engine.stay;

import org.jspecify.annotations.NullMarked;
