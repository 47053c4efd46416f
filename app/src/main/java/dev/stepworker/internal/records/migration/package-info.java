/** Changes a record type's table to fit its definition, unless that would lose data. */
@NullMarked
package dev.stepworker.internal.records.migration;

import org.jspecify.annotations.NullMarked;
