/** The end of a job. */
@NullMarked
package dev.stepworker.internal.engine.finish;

import org.jspecify.annotations.NullMarked;
