package dev.stepworker.internal.sources;

import dev.stepworker.api.Cursor;

/** A cursor that can tell its own positions from those of a source that the loop had before. */
public interface CheckedCursor extends Cursor {
  /** {@link #after} may be given only a position that passes. */
  boolean isPosition(String position);
}
