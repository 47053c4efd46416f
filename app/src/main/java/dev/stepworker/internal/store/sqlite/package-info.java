/** What is special about SQLite. */
@NullMarked
package dev.stepworker.internal.store.sqlite;

import org.jspecify.annotations.NullMarked;
