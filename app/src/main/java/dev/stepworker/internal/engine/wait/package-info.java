/** Finds the events that may end a {@code wait-for}, without reading all others. */
@NullMarked
package dev.stepworker.internal.engine.wait;

import org.jspecify.annotations.NullMarked;
