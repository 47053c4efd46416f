package dev.stepworker.internal.home.plugin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Plugin;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.TextFile;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The plugins in {@code plugins/*.java}: each top-level class that implements {@link Plugin}. */
final class SourcePlugins {
  private SourcePlugins() {}

  static void register(
      List<Path> files, JarPlugins jars, LoadContext context, PluginCatalog catalog) {
    Map<String, String> texts = new TreeMap<>();
    for (Path file : files) {
      ProblemCollector report = context.report(file);
      TextFile.read(file, report).ifPresent(text -> texts.put(context.name(file), text));
      catalog.report(report.problems());
    }
    if (texts.isEmpty()) {
      return;
    }
    CompilationResult compiled = compiled(texts, jars.files(), context);
    catalog.report(compiled.problems());
    ClassLoader loader = compiled.loader(jars.loader());
    compiled
        .classes()
        .forEach(
            (name, file) ->
                catalog.register(
                    file.source(),
                    loader,
                    registry -> {
                      Class<?> type = loader.loadClass(name);
                      if (Plugin.class.isAssignableFrom(type)
                          && type.getEnclosingClass() == null
                          && !Modifier.isAbstract(type.getModifiers())) {
                        create(type.asSubclass(Plugin.class)).register(registry);
                      }
                    }));
  }

  private static Plugin create(Class<? extends Plugin> type) throws ReflectiveOperationException {
    try {
      Constructor<? extends Plugin> constructor = type.getDeclaredConstructor();
      constructor.setAccessible(true);
      return constructor.newInstance();
    } catch (NoSuchMethodException e) {
      throw new BadInputException(type.getName() + " needs a constructor without parameters", e);
    }
  }

  private static CompilationResult compiled(
      Map<String, String> texts, List<Path> jars, LoadContext context) {
    String key =
        FolderSnapshot.digest(
            BuildInfo.STAMP
                + jars.stream().map(FolderSnapshot::stamp).toList()
                + Json.write(texts));
    CompileCache cache = new CompileCache(context.home());
    Optional<CompilationResult> cached = cache.read(key);
    if (cached.isPresent()) {
      return cached.get();
    }
    // The compiler is looked up by name, since a small runtime lacks even javax.tools.
    if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
      return failed(
          texts,
          "this Java has no compiler: install a JDK, or build the plugin into a jar",
          context);
    }
    try {
      CompilationResult compiled = SourceCompiler.compile(texts, jars, context.secrets());
      cache.write(key, compiled);
      return compiled;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      return failed(texts, "cannot compile: " + Texts.cause(e), context);
    }
  }

  private static CompilationResult failed(
      Map<String, String> texts, String message, LoadContext context) {
    return new CompilationResult(
        Map.of(),
        texts.keySet().stream()
            .map(
                file -> new ProblemCollector(file, context.secrets()).problem(1, 1, message, false))
            .toList());
  }
}
