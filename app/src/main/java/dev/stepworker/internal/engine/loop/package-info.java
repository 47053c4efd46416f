/** A loop's items: reading them, running them in turn or side by side, and counting them. */
@NullMarked
package dev.stepworker.internal.engine.loop;

import org.jspecify.annotations.NullMarked;
