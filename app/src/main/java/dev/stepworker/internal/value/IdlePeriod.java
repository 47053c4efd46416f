package dev.stepworker.internal.value;

import java.nio.file.Path;
import java.time.Instant;
import java.util.List;

/**
 * A time in which ticks have nothing to do, unless a file changes.
 *
 * @param from when the last full tick began
 * @param databaseFiles those that change when the database is used, with its write-ahead log first
 * @param tickRecord the file in which the launcher records the ticks that it ends itself
 */
public record IdlePeriod(Instant from, Instant until, List<Path> databaseFiles, Path tickRecord) {}
