package dev.stepworker.internal.config;

import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Rule;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The events, rules and conditions of a home. Each loads when first asked for. Thread-safe. */
public interface RuleDefinitions {
  /**
   * A declared or built-in event, with the fields of its record class filled in.
   *
   * @throws BadInputException if it is unknown or broken
   */
  EventType event(String name);

  /** As the other {@code event}, by its record class. */
  EventType event(Class<? extends Record> recordClass);

  /** Returns the condition, or throws {@code BadInputException} if there is none of that name. */
  Condition condition(String name);

  /** The rule of a file, or else a preset. */
  Optional<RuleEntry> rule(String name);

  /** The rules of files, and the presets that no file hides, by name. It builds lazy presets. */
  List<RuleEntry> rules();

  /**
   * Returns only the rules from files. Use it with {@link #rule} for each enabled preset, to avoid
   * building the other presets.
   */
  List<RuleEntry> fileRules();

  /** Reads and checks a rule that is, or is to be, stored in the database. */
  RuleEntry parse(String name, String yaml);

  /**
   * Returns YAML that {@link #parse} reads back. Throws {@code BadInputException} for Java code.
   */
  String export(Rule rule);

  /**
   * The settings' globals, and over them the plugins', read anew. It throws what a plugin throws.
   */
  Map<String, @Nullable Object> globals();

  /** Whether an application gave plugins, whose changes no fingerprint shows. */
  boolean hasGivenPlugins();
}
