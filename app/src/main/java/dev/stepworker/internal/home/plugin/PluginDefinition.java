package dev.stepworker.internal.home.plugin;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One definition of a plugin, which may be built only when it is first needed. Thread-safe. */
public final class PluginDefinition<T> {
  private final DefinitionKind<T> kind;
  private final String name;
  private final PluginRegistry plugin;
  private final @Nullable Supplier<? extends T> builder;
  private @Nullable LoadResult<T> built;

  PluginDefinition(DefinitionKind<T> kind, T definition, PluginRegistry plugin) {
    this.kind = kind;
    this.plugin = plugin;
    // nameOf throws if the definition is unusable, such as an action with null parameters. So
    // the plugin fails as it registers, and not each workflow that uses the action.
    name = kind.nameOf(definition);
    builder = null;
    built = LoadResult.of(definition);
  }

  PluginDefinition(
      DefinitionKind<T> kind, String name, Supplier<? extends T> builder, PluginRegistry plugin) {
    this.kind = kind;
    this.name = requireNonNull(name, "the name is null");
    this.builder = requireNonNull(builder, "the supplier is null");
    this.plugin = plugin;
  }

  DefinitionKind<T> kind() {
    return kind;
  }

  public String name() {
    return name;
  }

  /** Empty for a plugin that the application gave. */
  public String file() {
    return plugin.file();
  }

  public String origin() {
    return file().isEmpty() ? "the application" : file();
  }

  public synchronized boolean isBuilt() {
    return built != null;
  }

  public synchronized LoadResult<T> get() {
    if (built == null) {
      List<T> made = new ArrayList<>();
      Optional<Problem> failure =
          plugin.run(kind.label(name) + " failed to build", () -> made.add(build()));
      built =
          failure.isEmpty()
              ? LoadResult.of(made.get(0))
              : new LoadResult<>(null, List.of(failure.get()), List.of());
    }
    return built;
  }

  private T build() {
    T definition = requireNonNull(builder).get();
    String actual = kind.nameOf(definition);
    if (!actual.equals(name)) {
      throw new BadInputException(
          "its supplier gives " + Texts.quote(actual) + ": use one name in both places");
    }
    return definition;
  }
}
