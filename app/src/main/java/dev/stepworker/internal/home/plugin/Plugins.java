package dev.stepworker.internal.home.plugin;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Plugin;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.PluginGuard;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.ProblemCollector;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** The plugins of a home, which load when first asked for. Thread-safe. */
public final class Plugins {
  /**
   * The application's plugins. They register only once, however often the plugins folder changes.
   */
  public static final class Given {
    private final List<Plugin> plugins;
    private @Nullable PluginCatalog catalog;

    public Given(List<Plugin> plugins) {
      this.plugins = List.copyOf(plugins);
    }

    private synchronized PluginCatalog catalog(Secrets secrets) {
      if (catalog == null) {
        catalog = new PluginCatalog(secrets);
        for (Plugin plugin : plugins) {
          catalog.register("", Thread.currentThread().getContextClassLoader(), plugin);
        }
      }
      return catalog;
    }
  }

  private final LoadContext context;
  private final FolderSnapshot listing;
  private final Given given;
  private ClassLoader loader = requireNonNull(Plugin.class.getClassLoader());
  private volatile String leftOut = "";
  private @Nullable PluginCatalog catalog;

  public Plugins(LoadContext context, FolderSnapshot listing, Given given) {
    this.context = context;
    this.listing = listing;
    this.given = given;
  }

  public String stamp() {
    return listing.stamp();
  }

  public List<Workflow> given() {
    return given.plugins.isEmpty()
        ? List.of()
        : given.catalog(context.secrets()).values(DefinitionKind.WORKFLOW);
  }

  public boolean hasGiven() {
    return !given.plugins.isEmpty();
  }

  public boolean hasFiles() {
    return !listing.files().isEmpty();
  }

  /** The names of the files that a {@link PluginGuard} has kept from loading; usually empty. */
  public String leftOut() {
    return leftOut;
  }

  public PluginCatalog catalog() {
    return catalog(PluginGuard.NONE);
  }

  public synchronized PluginCatalog catalog(PluginGuard guard) {
    if (catalog == null) {
      PluginCatalog filled = given.catalog(context.secrets()).copy();
      filled.report(listing.problems());
      if (!listing.files().isEmpty()) {
        BiConsumer<String, Runnable> loading =
            (file, load) ->
                guard.load(file, load).ifPresent(reason -> leaveOut(file, reason, filled));
        JarPlugins jars = JarPlugins.register(files(".jar"), context, filled, loading);
        loader = jars.loader();
        if (!files(".java").isEmpty()) {
          // They are compiled together, and may need each other.
          loading.accept(
              "plugins/*.java",
              () -> SourcePlugins.register(files(".java"), jars, context, filled));
        }
      }
      catalog = filled;
    }
    return catalog;
  }

  private synchronized void leaveOut(String file, String reason, PluginCatalog filled) {
    leftOut = leftOut + " " + file;
    filled.report(
        List.of(new ProblemCollector(file, context.secrets()).problem(1, 1, reason, false)));
  }

  public synchronized ClassLoader loader() {
    catalog();
    return loader;
  }

  private List<Path> files(String ending) {
    return listing.files().stream().filter(file -> file.toString().endsWith(ending)).toList();
  }
}
