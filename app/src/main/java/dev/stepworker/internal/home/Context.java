package dev.stepworker.internal.home;

import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import java.nio.file.Path;

/** What loading a definition needs to know of its home. */
record Context(Path home, Settings settings, Secrets secrets) {
  /** The file as problems name it. */
  String name(Path file) {
    return home.relativize(file).toString();
  }

  Report report(Path file) {
    return new Report(name(file), secrets);
  }
}
