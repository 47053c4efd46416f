package dev.stepworker.api;

/**
 * Adds definitions to a worker. A plugin is a jar in {@code plugins/} with a {@code ServiceLoader}
 * entry, a {@code .java} file there, or an object given to {@code Worker.Builder.plugin}.
 */
@FunctionalInterface
public interface Plugin {
  /**
   * Adds this plugin's definitions. It runs at most once for each worker. If it throws, nothing of
   * this plugin is registered.
   */
  void register(Registry registry) throws Exception;
}
