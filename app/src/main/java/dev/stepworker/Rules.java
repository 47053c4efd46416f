package dev.stepworker;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Rule;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.internal.home.Home;
import dev.stepworker.model.RuleTrial;
import dev.stepworker.model.RuleView;
import java.util.List;

/** A worker's rules, from {@link Worker#rules}. Thread-safe; it throws as {@link Worker} does. */
public final class Rules {
  private final Engine engine;
  private final Home home;

  Rules(Engine engine, Home home) {
    this.home = home;
    this.engine = engine;
  }

  /** Those of files, the database and plugins, by name. */
  public List<RuleView> list() {
    return engine.rules().list();
  }

  /** One rule, on or off as it is now. */
  public Rule get(String name) {
    return engine.rules().rule(name);
  }

  /**
   * Turns a rule on or off, whatever its file says. Its jobs stay: this gives how many are
   * unfinished.
   */
  public long setEnabled(String name, boolean enabled) {
    return engine.rules().setEnabled(name, enabled);
  }

  /** Checks a rule and stores it in the database, replacing a stored one of that name. */
  public void save(String name, String yaml) {
    engine.rules().save(name, yaml);
  }

  /** The rule as YAML that {@link #save} takes. One with Java code in a step is refused. */
  public String export(String name) {
    return home.definitions().rules().export(get(name));
  }

  /** Removes a rule from the database. */
  public void delete(String name) {
    engine.rules().delete(name);
  }

  /** What each rule that listens, on or off, would make of this event. Nothing is stored or run. */
  public List<RuleTrial> test(NewEvent event) {
    return engine.rules().test(event);
  }
}
