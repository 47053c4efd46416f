package dev.stepworker.internal.home.load;

import dev.stepworker.api.EventType;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import java.nio.file.Path;
import java.util.List;

/**
 * What loading a definition needs to know of its home.
 *
 * @param visible what all of the definition's expressions may read
 */
public record LoadContext(Path home, Settings settings, Secrets secrets, VisibleVariables visible) {
  public LoadContext(Path home, Settings settings, Secrets secrets) {
    this(home, settings, secrets, VisibleVariables.PLAIN);
  }

  /** The context inside a rule, whose expressions may read any one of these events. */
  public LoadContext withEvents(List<EventType> events) {
    return new LoadContext(home, settings, secrets, visible.withEvents(events));
  }

  public LoadContext withSteps(VisibleSteps steps) {
    return new LoadContext(home, settings, secrets, visible.withSteps(steps));
  }

  /** The context inside a loop's {@code do}, where all expressions may read the item. */
  public LoadContext withItem() {
    return new LoadContext(home, settings, secrets, visible.with(false, true));
  }

  /** The file as problems name it. */
  public String name(Path file) {
    return home.relativize(file).toString();
  }

  public ProblemCollector report(Path file) {
    return new ProblemCollector(name(file), secrets);
  }
}
