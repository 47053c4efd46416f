package dev.stepworker.internal.store.event;

import org.jspecify.annotations.Nullable;

/**
 * What caused a job or an event.
 *
 * @param depth how many rules have fired along the chain that led to it
 */
public record Origin(@Nullable Long job, @Nullable Long event, int depth) {
  public static final Origin NONE = new Origin(null, null, 0);
}
