/** Reads and changes records, at once or with a job's checkpoint, and checks each change. */
@NullMarked
package dev.stepworker.internal.records;

import org.jspecify.annotations.NullMarked;
