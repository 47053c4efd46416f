/** Machines, their leases, and the deaths of their ticks. */
@NullMarked
package dev.stepworker.internal.store.machine;

import org.jspecify.annotations.NullMarked;
