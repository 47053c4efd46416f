package dev.stepworker.internal.datafile;

import org.jspecify.annotations.Nullable;

/**
 * One row of a data file.
 *
 * @param line where it starts, counted from 1
 * @param value a plain value
 */
public record Row(long line, @Nullable Object value) {}
