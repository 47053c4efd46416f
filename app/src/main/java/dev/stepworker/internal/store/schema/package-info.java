/** Brings a database to the current format, and refuses one that is newer or has lost its state. */
@NullMarked
package dev.stepworker.internal.store.schema;

import org.jspecify.annotations.NullMarked;
