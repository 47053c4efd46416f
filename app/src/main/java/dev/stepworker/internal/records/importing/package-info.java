/** Imports a file's rows as records, all or none. */
@NullMarked
package dev.stepworker.internal.records.importing;

import org.jspecify.annotations.NullMarked;
