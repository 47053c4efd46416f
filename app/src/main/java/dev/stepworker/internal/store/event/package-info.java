/** Events, stored rules, and the jobs that wait for events. */
@NullMarked
package dev.stepworker.internal.store.event;

import org.jspecify.annotations.NullMarked;
