/**
 * What a {@code run-next --stay} process needs around the engine: its role as the one that stays,
 * and the changes that make it open a new worker or end.
 */
@NullMarked
package dev.stepworker.internal.supervise;

import org.jspecify.annotations.NullMarked;
