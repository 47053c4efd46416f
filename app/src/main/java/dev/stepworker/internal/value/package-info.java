/** Plain values: JSON, times, durations, names, and the validator for fields. */
@NullMarked
package dev.stepworker.internal.value;

import org.jspecify.annotations.NullMarked;
