package dev.stepworker.internal.home;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.actions.BuiltIn;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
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
        : given.catalog(context.secrets()).workflows().values().stream()
            .map(Catalog.Entry::workflow)
            .toList();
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

  /** A built-in action costs no loading of plugins. */
  Action action(String name) {
    return BuiltIn.named(name).orElseGet(() -> registered(name));
  }

  private Action registered(String name) {
    Catalog all = catalog();
    Catalog.ActionEntry entry = all.actions().get(name);
    if (entry != null) {
      return entry.action();
    }
    Set<String> known = new TreeSet<>(BuiltIn.names());
    known.addAll(all.actions().keySet());
    throw new BadInputException(
        "there is no action "
            + Texts.quote(name)
            + (all.problems().isEmpty()
                ? Names.choices(name, known)
                : Names.didYouMean(name, known)
                    + ", perhaps because of "
                    + Report.summary(all.problems())));
  }

  synchronized ClassLoader loader() {
    catalog();
    return loader;
  }

  private List<Path> files(String ending) {
    return listing.files().stream().filter(file -> file.toString().endsWith(ending)).toList();
  }
}
