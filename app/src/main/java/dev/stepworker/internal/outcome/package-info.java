/** The inside of an outcome, kept out of the public API. */
@NullMarked
package dev.stepworker.internal.outcome;

import org.jspecify.annotations.NullMarked;
