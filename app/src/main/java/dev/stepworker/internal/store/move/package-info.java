/** Copies a whole database, for a backup or a move to PostgreSQL. */
@NullMarked
package dev.stepworker.internal.store.move;

import org.jspecify.annotations.NullMarked;
