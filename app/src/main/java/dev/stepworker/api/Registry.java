package dev.stepworker.api;

/** Takes a plugin's definitions. Use it only during {@link Plugin#register}. */
public interface Registry {
  /** Adds a workflow, whose name no other may have. */
  void add(Workflow workflow);

  /** Adds an action, whose name no other may have, the built-in ones included. */
  void add(Action action);
}
