package dev.stepworker.internal.sources;

/** Lets long work stop promptly. */
final class Interrupts {
  private Interrupts() {}

  static void check() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException("stopped while listing the loop's items");
    }
  }
}
