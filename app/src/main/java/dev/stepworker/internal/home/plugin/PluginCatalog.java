package dev.stepworker.internal.home.plugin;

import dev.stepworker.api.Plugin;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.model.Problem;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What plugins registered, and what went wrong. Filled by one thread, and then only read. */
public final class PluginCatalog {
  private final Secrets secrets;
  private final Map<Class<?>, Map<String, PluginDefinition<?>>> kinds = new HashMap<>();
  private final Set<Problem> problems = new LinkedHashSet<>();

  PluginCatalog(Secrets secrets) {
    this.secrets = secrets;
  }

  /** The copy shares the lazy definitions, so that each is still built once. */
  PluginCatalog copy() {
    PluginCatalog copy = new PluginCatalog(secrets);
    kinds.forEach((type, entries) -> copy.kinds.put(type, new TreeMap<>(entries)));
    copy.problems.addAll(problems);
    return copy;
  }

  /** All definitions of the kind, by name. */
  @SuppressWarnings("unchecked")
  public // Each entry is filed under its own kind.
  <T> Map<String, PluginDefinition<T>> all(DefinitionKind<T> kind) {
    Map<String, ?> entries = kinds.getOrDefault(kind.type(), Map.of());
    return (Map<String, PluginDefinition<T>>) entries;
  }

  /** The definitions that can be built, by name. */
  public <T> List<T> values(DefinitionKind<T> kind) {
    return all(kind).values().stream()
        .flatMap(each -> Stream.ofNullable(each.get().value()))
        .toList();
  }

  public List<Problem> problems() {
    return List.copyOf(problems);
  }

  void report(List<Problem> found) {
    problems.addAll(found);
  }

  /** Adds all that the plugin registers. If it throws, adds nothing and returns false. */
  boolean register(String file, @Nullable ClassLoader loader, Plugin plugin) {
    PluginRegistry registry = new PluginRegistry(file, loader, secrets);
    Optional<Problem> failure =
        registry.run("the plugin failed to register", () -> plugin.register(registry));
    if (failure.isPresent()) {
      problems.add(failure.get());
      return false;
    }
    for (PluginDefinition<?> entry : registry.added()) {
      add(entry)
          .ifPresent(
              refusal ->
                  problems.add(registry.problem(1, entry.kind().label(entry.name()) + refusal)));
    }
    return true;
  }

  /** Gives the reason if the entry is refused. */
  private Optional<String> add(PluginDefinition<?> entry) {
    if (entry.kind().builtIn().get().containsKey(entry.name())) {
      return Optional.of(" is built in, and that one is used: rename yours");
    }
    PluginDefinition<?> first =
        kinds
            .computeIfAbsent(entry.kind().type(), type -> new TreeMap<>())
            .putIfAbsent(entry.name(), entry);
    return Optional.ofNullable(first)
        .map(other -> " is already defined by " + other.origin() + ", which is used: rename one");
  }
}
