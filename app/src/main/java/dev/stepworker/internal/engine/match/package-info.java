/** Matches events against rules, and wakes the jobs that wait for them. */
@NullMarked
package dev.stepworker.internal.engine.match;

import org.jspecify.annotations.NullMarked;
