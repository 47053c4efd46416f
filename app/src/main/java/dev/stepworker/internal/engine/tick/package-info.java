/** One tick: it starts up, fills its places with jobs, and watches over them. */
@NullMarked
package dev.stepworker.internal.engine.tick;

import org.jspecify.annotations.NullMarked;
