package dev.stepworker.internal.home;

import dev.stepworker.api.EventType;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import java.nio.file.Path;
import java.util.List;

/**
 * What loading a definition needs to know of its home.
 *
 * @param sight what all of the definition's expressions may read
 */
record Context(Path home, Settings settings, Secrets secrets, Sight sight) {
  Context(Path home, Settings settings, Secrets secrets) {
    this(home, settings, secrets, Sight.PLAIN);
  }

  /** For the parts of a rule that listens to these events. */
  Context seeing(List<EventType> events) {
    return new Context(home, settings, secrets, sight.seeing(events));
  }

  /** The file as problems name it. */
  String name(Path file) {
    return home.relativize(file).toString();
  }

  Report report(Path file) {
    return new Report(name(file), secrets);
  }
}
