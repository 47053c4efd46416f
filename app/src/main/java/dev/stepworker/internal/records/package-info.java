/** Records: their tables, the checks on each change, and a job's changes before its checkpoint. */
@NullMarked
package dev.stepworker.internal.records;

import org.jspecify.annotations.NullMarked;
