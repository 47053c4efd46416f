package dev.stepworker.api;

import java.util.function.Predicate;

/** A step's {@code if} or {@code while}, as {@link Step} makes it. */
public interface Guard {
  /** A CEL expression. */
  record Cel(String expression) implements Guard {}

  /** Java code, which must only read the job. */
  record Code(Predicate<Job> predicate) implements Guard {}
}
