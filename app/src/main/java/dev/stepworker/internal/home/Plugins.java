package dev.stepworker.internal.home;

import dev.stepworker.api.Plugin;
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
  private @Nullable Catalog catalog;

  Plugins(Context context, Listing listing, Given given) {
    this.context = context;
    this.listing = listing;
    this.given = given;
  }

  String stamp() {
    return listing.stamp();
  }

  synchronized Catalog catalog() {
    if (catalog == null) {
      Catalog filled = given.catalog(context.secrets()).copy();
      filled.report(listing.problems());
      if (!listing.files().isEmpty()) {
        SourcePlugins.register(
            files(".java"), JarPlugins.register(files(".jar"), context, filled), context, filled);
      }
      catalog = filled;
    }
    return catalog;
  }

  private List<Path> files(String ending) {
    return listing.files().stream().filter(file -> file.toString().endsWith(ending)).toList();
  }
}
