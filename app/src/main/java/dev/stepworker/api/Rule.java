package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * When an event happens, checks conditions and runs steps as an ordinary job. Immutable: each
 * method that takes a value returns a changed copy.
 */
public final class Rule {
  private final String name;
  private @Nullable String title;
  private List<String> events = List.of();
  private When condition = When.all();
  private List<Step> then = List.of();
  private List<Step> otherwise = List.of();
  private boolean enabled = true;
  private int priority = 5;
  private @Nullable String delay;
  private @Nullable String at;
  private @Nullable String debounce;

  private Rule(String name) {
    this.name = name;
  }

  /**
   * Starts a rule with this name. Its jobs belong to the workflows {@code rule.NAME} and {@code
   * rule.NAME.else}.
   */
  public static Rule named(String name) {
    Require.that(
        name.length() <= 90 && !name.endsWith(".else"),
        "a rule's name has at most 90 characters, and does not end in '.else'");
    return new Rule(Require.name("a rule", name));
  }

  public String name() {
    return name;
  }

  public Rule title(String text) {
    return change(rule -> rule.title = text);
  }

  /** The title, or else the name. */
  public String title() {
    return title == null ? name : title;
  }

  /** Adds an event that it listens to. */
  public Rule on(String event) {
    return change(
        rule ->
            rule.events =
                Stream.concat(events.stream(), Stream.of(Require.name("an event", event)))
                    .distinct()
                    .toList());
  }

  public List<String> events() {
    return events;
  }

  /**
   * Sets the condition, which is tested once, when an event is matched. By default the rule fires
   * for every event that it listens to.
   */
  public Rule when(When value) {
    return change(rule -> rule.condition = requireNonNull(value));
  }

  public When when() {
    return condition;
  }

  /** Adds a step for when the condition holds. */
  public Rule then(Step step) {
    return change(rule -> rule.then = plus(then, step));
  }

  public List<Step> then() {
    return then;
  }

  /** Adds a step for when the condition does not hold. */
  public Rule otherwise(Step step) {
    return change(rule -> rule.otherwise = plus(otherwise, step));
  }

  public List<Step> otherwise() {
    return otherwise;
  }

  /** Whether it is on until someone says otherwise. A preset is off whatever this says. */
  public Rule enabled(boolean value) {
    return change(rule -> rule.enabled = value);
  }

  public boolean isEnabled() {
    return enabled;
  }

  /** The priority of its jobs. The default is 5. */
  public Rule priority(int value) {
    return change(rule -> rule.priority = Require.priority(value));
  }

  public int priority() {
    return priority;
  }

  /** Holds its job for a duration such as {@code 5m} after the event. May hold expressions. */
  public Rule delay(String duration) {
    Require.that(at == null, "give 'at' or 'delay', not both");
    return change(rule -> rule.delay = duration);
  }

  public Optional<String> delay() {
    return Optional.ofNullable(delay);
  }

  /** Holds its job until a time. May hold expressions. */
  public Rule at(String time) {
    Require.that(delay == null, "give 'at' or 'delay', not both");
    return change(rule -> rule.at = time);
  }

  public Optional<String> at() {
    return Optional.ofNullable(at);
  }

  /**
   * Sets a key by which a new job of this rule replaces an earlier one that has not started. The
   * key may hold expressions.
   */
  public Rule debounce(String key) {
    return change(rule -> rule.debounce = key);
  }

  public Optional<String> debounce() {
    return Optional.ofNullable(debounce);
  }

  private static List<Step> plus(List<Step> steps, Step step) {
    // A workflow's builder knows which steps can go together.
    Workflow.Builder branch = Workflow.named("branch");
    steps.forEach(branch::step);
    return branch.step(step).build().steps();
  }

  private Rule change(Consumer<Rule> change) {
    Rule copy = new Rule(name);
    copy.title = title;
    copy.events = events;
    copy.condition = condition;
    copy.then = then;
    copy.otherwise = otherwise;
    copy.enabled = enabled;
    copy.priority = priority;
    copy.delay = delay;
    copy.at = at;
    copy.debounce = debounce;
    change.accept(copy);
    return copy;
  }
}
