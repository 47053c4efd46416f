/** Jobs, with their logs, items and dependencies. */
@NullMarked
package dev.stepworker.internal.store.job;

import org.jspecify.annotations.NullMarked;
