/** Jobs and events that are stored in an application's own transaction on PostgreSQL. */
@NullMarked
package dev.stepworker.internal.store.joined;

import org.jspecify.annotations.NullMarked;
