/** Runs statements on one connection, whichever database it leads to. */
@NullMarked
package dev.stepworker.internal.store.sql;

import org.jspecify.annotations.NullMarked;
