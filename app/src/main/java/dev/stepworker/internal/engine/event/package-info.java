/** Checks and stores new events, and knows who listens to them. */
@NullMarked
package dev.stepworker.internal.engine.event;

import org.jspecify.annotations.NullMarked;
