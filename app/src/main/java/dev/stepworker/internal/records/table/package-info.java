/** A record type's table: its columns, its rows, and what must hold between rows. */
@NullMarked
package dev.stepworker.internal.records.table;

import org.jspecify.annotations.NullMarked;
