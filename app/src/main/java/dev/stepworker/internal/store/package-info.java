/**
 * All SQL: a class for each subject, reached through a {@link dev.stepworker.internal.store.Tx}.
 */
@NullMarked
package dev.stepworker.internal.store;

import org.jspecify.annotations.NullMarked;
