/** The ready queue, claims and checkpoints. */
@NullMarked
package dev.stepworker.internal.store.claim;

import org.jspecify.annotations.NullMarked;
