/** Stores many jobs or events at once. */
@NullMarked
package dev.stepworker.internal.store.bulk;

import org.jspecify.annotations.NullMarked;
