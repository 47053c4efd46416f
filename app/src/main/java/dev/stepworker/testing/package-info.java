/**
 * Runs workflows and rules on the real engine from any test framework: {@link
 * dev.stepworker.testing.TestWorker} with a clock that the test moves, and {@link
 * dev.stepworker.testing.CrashTest} with a crash at every checkpoint.
 */
@NullMarked
package dev.stepworker.testing;

import org.jspecify.annotations.NullMarked;
