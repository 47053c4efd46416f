/** Where each schedule stands. */
@NullMarked
package dev.stepworker.internal.store.schedule;

import org.jspecify.annotations.NullMarked;
