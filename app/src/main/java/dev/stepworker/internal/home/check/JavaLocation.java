package dev.stepworker.internal.home.check;

import dev.stepworker.api.Step;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.model.Problem;

/** A part of a definition made in Java, named in words: "workflow 'w', step 'a', if". */
public final class JavaLocation extends Location {
  private final String path;

  /** {@code path} names the definition, as in "workflow 'w'". */
  public JavaLocation(String path, ProblemCollector report) {
    super(report);
    this.path = path;
  }

  @Override
  public Location at(String key) {
    return new JavaLocation(path + ", " + key, report);
  }

  @Override
  public Location at(int index) {
    return this;
  }

  @Override
  public Location step(String key, int index, Step step) {
    return at("step '" + step.name() + "'");
  }

  @Override
  public Location holding(String text) {
    return this;
  }

  @Override
  public boolean isUnreadable(String key) {
    return false;
  }

  @Override
  public void error(String message) {
    report.add(path + ": " + message);
  }

  @Override
  public void errorAtKey(String message) {
    error(message);
  }

  @Override
  protected Problem warning(String message) {
    return report.problem(1, 1, path + ": " + message, true);
  }
}
