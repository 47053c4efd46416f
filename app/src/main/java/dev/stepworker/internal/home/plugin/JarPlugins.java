package dev.stepworker.internal.home.plugin;

import dev.stepworker.api.Plugin;
import dev.stepworker.internal.home.load.LoadContext;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.jar.JarFile;

/**
 * The jars in {@code plugins/}. They share a loader, so that one can be another's library. It stays
 * open, since a running step may still need a class after its plugin was replaced.
 *
 * @param files the jars that can be read
 */
record JarPlugins(List<Path> files, ClassLoader loader) {
  /** {@code loading} gets each jar's name, and the code that registers its plugins. */
  static JarPlugins register(
      List<Path> candidates,
      LoadContext context,
      PluginCatalog catalog,
      BiConsumer<String, Runnable> loading) {
    Map<Path, URL> jars = new LinkedHashMap<>();
    for (Path file : candidates) {
      try {
        if (!Files.isRegularFile(file)) {
          throw new IOException("it is not a regular file");
        }
        // A class loader would pass over a damaged jar in silence.
        new JarFile(file.toFile()).close();
        jars.put(file, file.toUri().toURL());
      } catch (IOException e) {
        catalog.report(
            List.of(
                context
                    .report(file)
                    .problem(
                        1,
                        1,
                        "cannot read this jar (" + e.getMessage() + "): copy it again",
                        false)));
      }
    }
    ClassLoader shared =
        new URLClassLoader(
            "plugin jars", jars.values().toArray(new URL[0]), Plugin.class.getClassLoader());
    jars.forEach(
        (file, url) ->
            loading.accept(
                context.name(file), () -> register(context.name(file), url, shared, catalog)));
    return new JarPlugins(List.copyOf(jars.keySet()), shared);
  }

  private static void register(String file, URL jar, ClassLoader shared, PluginCatalog catalog) {
    // Sees the service entries of this jar alone, so that a problem names the right file.
    try (URLClassLoader one =
        new URLClassLoader(new URL[] {jar}, shared) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            return findResources(name);
          }
        }) {
      Iterator<Plugin> plugins = ServiceLoader.load(Plugin.class, one).iterator();
      AtomicBoolean more = new AtomicBoolean(true);
      // The iterator moves past an entry that fails, but does not promise to.
      for (int failures = 0; more.get() && failures < 100; ) {
        boolean registered =
            catalog.register(
                file,
                shared,
                registry -> {
                  more.set(plugins.hasNext());
                  if (more.get()) {
                    plugins.next().register(registry);
                  }
                });
        failures += registered ? 0 : 1;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
