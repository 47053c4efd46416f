package dev.stepworker;

import dev.stepworker.api.NewEvent;
import dev.stepworker.api.Rule;
import dev.stepworker.internal.engine.Engine;
import dev.stepworker.internal.home.Home;
import dev.stepworker.model.RuleTrial;
import dev.stepworker.model.RuleView;
import java.util.List;

/**
 * Lists, stores and tests a worker's rules. Get it from {@link Worker#rules}. It is thread-safe,
 * and throws the same exceptions as {@link Worker}.
 */
public final class Rules {
  private final Engine engine;
  private final Home home;

  Rules(Engine engine, Home home) {
    this.home = home;
    this.engine = engine;
  }

  /** Returns the rules from files, the database and plugins, sorted by name. */
  public List<RuleView> list() {
    return engine.rules().list();
  }

  /** One rule, on or off as it is now. */
  public Rule get(String name) {
    return engine.rules().rule(name);
  }

  /**
   * Turns a rule on or off, whatever its file says. The jobs that it has created are left alone.
   * Returns how many of them are unfinished.
   */
  public long setEnabled(String name, boolean enabled) {
    return engine.rules().setEnabled(name, enabled);
  }

  /** Checks a rule and stores it in the database, replacing a stored one of that name. */
  public void save(String name, String yaml) {
    engine.rules().save(name, yaml);
  }

  /**
   * Saves a rule only if it still has this {@link #version}, and otherwise returns false and
   * changes nothing. An empty version requires that no rule has the name yet. A rule that was
   * switched on or off stays so.
   */
  public boolean save(String name, String yaml, String version) {
    return engine.rules().save(name, yaml, version);
  }

  /** A text that changes with the stored rule of that name; empty if there is none. */
  public String version(String name) {
    return engine.rules().version(name);
  }

  /** The rule as YAML that {@link #save} takes. One with Java code in a step is refused. */
  public String export(String name) {
    return home.definitions().rules().export(get(name));
  }

  /** The same for any rule, such as one from {@link #parse}. */
  public String export(Rule rule) {
    return home.definitions().rules().export(rule);
  }

  /** Checks a rule and stores nothing. A refusal has one line for each problem, with its place. */
  public Rule parse(String name, String yaml) {
    return engine.rules().parse(name, yaml);
  }

  /** Removes a rule from the database. */
  public void delete(String name) {
    engine.rules().delete(name);
  }

  /**
   * Shows what each rule that listens to this event would do with it, even a rule that is off.
   * Nothing is stored or run.
   */
  public List<RuleTrial> test(NewEvent event) {
    return engine.rules().test(event);
  }

  /** The same for one rule from {@link #parse}, which need not be saved. */
  public RuleTrial test(Rule rule, NewEvent event) {
    return engine.rules().test(rule, event);
  }
}
