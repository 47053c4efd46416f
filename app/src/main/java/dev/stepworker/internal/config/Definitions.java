package dev.stepworker.internal.config;

import dev.stepworker.api.Action;
import dev.stepworker.api.RowAction;
import dev.stepworker.api.Workflow;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.Problem;
import java.util.List;

/** The workflows of a home. They load when first asked for, and are then kept. Thread-safe. */
public interface Definitions {
  /**
   * The workflow of that name. Quick after the first call, also when it throws.
   *
   * @throws BadInputException if it is unknown or broken, saying which, and where to fix it
   */
  Workflow workflow(String name);

  /**
   * The action of that name.
   *
   * @throws BadInputException if there is none
   */
  Action action(String name);

  /** Every workflow that loads, by name. */
  List<Workflow> workflows();

  /** The workflows that an embedding application gave, unchecked. No file shows their changes. */
  List<Workflow> given();

  /** Whether there is surely no such workflow: not even a broken one, or one in a broken plugin. */
  boolean lacks(String name);

  TypeDefinitions types();

  RecordDefinitions records();

  List<RowAction> rowActions();

  /** Describes the events, conditions, actions and types. It builds the lazy ones. */
  CatalogView catalog();

  /** Sees the jars in {@code plugins/}, such as JDBC drivers. */
  ClassLoader pluginLoader();

  /** The events, rules and conditions. Asking for this loads none of them. */
  RuleDefinitions rules();

  /** Whether the home has plugin files. This opens none of them. */
  boolean hasPluginFiles();

  /**
   * Loads the plugin files through the guard, unless they are loaded already. If the guard leaves
   * one out, the {@link #fingerprint} changes.
   */
  void loadPlugins(PluginGuard guard);

  /** Loads and checks everything but the lazy definitions that nothing refers to. */
  List<Problem> problems();

  /** The same, with every lazy definition built. */
  List<Problem> allProblems();

  /** Changes whenever {@link #problems} could. It parses and loads nothing. */
  String fingerprint();
}
