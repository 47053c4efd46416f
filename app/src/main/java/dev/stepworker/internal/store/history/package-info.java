/** Each workflow's latest runs: those that are still jobs, and the short form of the others. */
@NullMarked
package dev.stepworker.internal.store.history;

import org.jspecify.annotations.NullMarked;
