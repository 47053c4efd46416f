/** What periodic checks keep: deadlines of slow jobs, reported troubles, and pings to send. */
@NullMarked
package dev.stepworker.internal.store.monitor;

import org.jspecify.annotations.NullMarked;
