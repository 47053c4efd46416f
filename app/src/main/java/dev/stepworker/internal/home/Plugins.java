package dev.stepworker.internal.home;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Plugin;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Secrets;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The plugins of a home, which load when first asked for. Thread-safe. */
final class Plugins {
  /** The application's plugins. They outlive changes to the folder, and so register once. */
  static final class Given {
    private final List<Plugin> plugins;
    private @Nullable Catalog catalog;

    Given(List<Plugin> plugins) {
      this.plugins = List.copyOf(plugins);
    }

    private synchronized Catalog catalog(Secrets secrets) {
      if (catalog == null) {
        catalog = new Catalog(secrets);
        for (Plugin plugin : plugins) {
          catalog.register("", Thread.currentThread().getContextClassLoader(), plugin);
        }
      }
      return catalog;
    }
  }

  private final Context context;
  private final Listing listing;
  private final Given given;
  private ClassLoader loader = requireNonNull(Plugin.class.getClassLoader());
  private @Nullable Catalog catalog;

  Plugins(Context context, Listing listing, Given given) {
    this.context = context;
    this.listing = listing;
    this.given = given;
  }

  String stamp() {
    return listing.stamp();
  }

  List<Workflow> given() {
    return given.plugins.isEmpty()
        ? List.of()
        : given.catalog(context.secrets()).values(Kind.WORKFLOW);
  }

  boolean hasGiven() {
    return !given.plugins.isEmpty();
  }

  synchronized Catalog catalog() {
    if (catalog == null) {
      Catalog filled = given.catalog(context.secrets()).copy();
      filled.report(listing.problems());
      if (!listing.files().isEmpty()) {
        JarPlugins jars = JarPlugins.register(files(".jar"), context, filled);
        loader = jars.loader();
        SourcePlugins.register(files(".java"), jars, context, filled);
      }
      catalog = filled;
    }
    return catalog;
  }

  synchronized ClassLoader loader() {
    catalog();
    return loader;
  }

  private List<Path> files(String ending) {
    return listing.files().stream().filter(file -> file.toString().endsWith(ending)).toList();
  }
}
