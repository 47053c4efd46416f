/** The tables of record types. */
@NullMarked
package dev.stepworker.internal.store.record;

import org.jspecify.annotations.NullMarked;
