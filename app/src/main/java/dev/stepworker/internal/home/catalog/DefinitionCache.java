package dev.stepworker.internal.home.catalog;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.PluginDefinition;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.steps.Shells;
import dev.stepworker.internal.value.Names;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The definitions of one kind. A name is looked up among the built-in ones, then in a folder of
 * files, then in the plugins, and last among the kind's fallbacks. Each loads when first asked for,
 * and is then kept. Thread-safe.
 */
final class DefinitionCache<T> {
  /** The files of a kind, and how to read one from its name and path. */
  record Folder<T>(
      String name, FolderSnapshot listing, BiFunction<String, Path, LoadResult<T>> reader) {}

  /**
   * The definitions that a record type brings with it, such as its events. They win over a file or
   * a plugin that uses the same name.
   */
  record Derived<T>(
      Supplier<Set<String>> names, Predicate<String> has, Function<String, LoadResult<T>> make) {}

  private final DefinitionKind<T> kind;
  private final @Nullable Derived<T> derived;
  private final LoadContext context;
  private final Plugins plugins;
  private final @Nullable Folder<T> folder;
  private final BiFunction<T, ProblemCollector, LoadResult<T>> checker;
  private final Map<String, List<Path>> files = new TreeMap<>();
  private final Map<String, LoadResult<T>> loaded = new ConcurrentHashMap<>();

  /** The checker gets each plugin's definition, with a report for the plugin's file. */
  DefinitionCache(
      DefinitionKind<T> kind,
      LoadContext context,
      Plugins plugins,
      @Nullable Folder<T> folder,
      BiFunction<T, ProblemCollector, LoadResult<T>> checker) {
    this(kind, context, plugins, folder, null, checker);
  }

  DefinitionCache(
      DefinitionKind<T> kind,
      LoadContext context,
      Plugins plugins,
      @Nullable Folder<T> folder,
      @Nullable Derived<T> derived,
      BiFunction<T, ProblemCollector, LoadResult<T>> checker) {
    this.kind = kind;
    this.derived = derived;
    this.context = context;
    this.plugins = plugins;
    this.folder = folder;
    this.checker = checker;
    for (Path file : folder == null ? List.<Path>of() : folder.listing().files()) {
      String fileName = file.getFileName().toString();
      String name = fileName.substring(0, fileName.lastIndexOf('.'));
      files.computeIfAbsent(name, key -> new ArrayList<>()).add(file);
    }
  }

  /** All names, sorted, including those of definitions that are broken or not yet built. */
  Set<String> names() {
    Set<String> names = new TreeSet<>(files.keySet());
    names.addAll(kind.builtIn().get().keySet());
    names.addAll(registered().keySet());
    names.addAll(kind.fallbacks().get().keySet());
    names.addAll(derived == null ? Set.of() : derived.names().get());
    return names;
  }

  /** The names that have a file. It loads no plugin. */
  Set<String> fileNames() {
    return files.keySet();
  }

  Optional<Path> file(String name) {
    return Optional.ofNullable(files.get(name)).map(same -> same.get(0));
  }

  Map<String, PluginDefinition<T>> registered() {
    return plugins.catalog().all(kind);
  }

  /** Throws {@link BadInputException} if it is unknown or broken. */
  T get(String name) {
    LoadResult<T> result = find(name).orElseThrow(() -> unknown(name));
    if (result.value() == null) {
      throw new BadInputException(
          kind.label(name) + " is broken: " + ProblemCollector.summary(result.problems()));
    }
    return result.value();
  }

  /** The definitions that are not broken, sorted by name. This builds the lazy ones. */
  List<T> values() {
    return names().stream().flatMap(name -> find(name).map(LoadResult::value).stream()).toList();
  }

  /**
   * Loads the definition; empty if the name is unknown. Plugins are slow to load, so they are asked
   * only if the name is not built in, and has no file or could come with a record type.
   */
  Optional<LoadResult<T>> find(String name) {
    LoadResult<T> known = loaded.get(name);
    if (known != null) {
      return Optional.of(known);
    }
    T builtIn = kind.builtIn().get().get(name);
    List<Path> same = files.get(name);
    if (builtIn != null) {
      return keep(name, LoadResult.of(builtIn));
    } else if (derived != null && derived.has().test(name)) {
      return keep(name, derived.make().apply(name));
    } else if (same != null) {
      return keep(name, read(name, same));
    }
    PluginDefinition<T> entry = registered().get(name);
    return entry == null
        ? Optional.ofNullable(kind.fallbacks().get().get(name)).map(LoadResult::of)
        : keep(name, check(entry));
  }

  /** Whether a name that is not here may belong to a folder or plugin that cannot be read. */
  boolean mayHaveMore() {
    return !causes().stream().allMatch(Problem::warning);
  }

  /**
   * Loads and checks everything.
   *
   * @param includeLazy whether to build the lazy definitions that nothing has needed yet
   */
  List<Problem> problems(boolean includeLazy) {
    List<Problem> problems = new ArrayList<>(folderProblems());
    List<Problem> pipes = new ArrayList<>();
    for (String name : names()) {
      PluginDefinition<T> entry = registered().get(name);
      Optional<Path> file = file(name);
      if (derived != null && derived.has().test(name) && (file.isPresent() || entry != null)) {
        ProblemCollector report =
            file.map(context::report)
                .orElseGet(
                    () -> new ProblemCollector(requireNonNull(entry).file(), context.secrets()));
        problems.add(
            report.problem(
                1,
                1,
                kind.label(name)
                    + " comes with a record type, and that one is used: rename this one",
                false));
      } else if (file.isPresent()) {
        clash(name, entry)
            .ifPresent(
                text ->
                    problems.add(
                        context.report(file.get()).problem(1, 1, kind.label(name) + text, false)));
      }
      if (includeLazy || file.isPresent() || entry == null || entry.isBuilt()) {
        LoadResult<T> result = find(name).orElseThrow();
        problems.addAll(result.problems());
        pipes.addAll(result.pipeWarnings());
      }
    }
    if (!pipes.isEmpty() && !Shells.hasPipefail()) {
      problems.addAll(pipes);
    }
    return problems;
  }

  private Optional<String> clash(String name, @Nullable PluginDefinition<T> entry) {
    if (kind.builtIn().get().containsKey(name)) {
      return Optional.of(" is built in, and that one is used: rename this file");
    }
    // A rule's file is meant to replace a plugin's preset of that name, so that is no clash.
    return entry == null || kind.equals(DefinitionKind.RULE)
        ? Optional.empty()
        : Optional.of(
            " is also defined by " + entry.origin() + ", and this file is used: rename one");
  }

  /** Loading happens outside the map's lock, as one definition can ask for another. */
  private Optional<LoadResult<T>> keep(String name, LoadResult<T> result) {
    return Optional.of(requireNonNullElse(loaded.putIfAbsent(name, result), result));
  }

  private LoadResult<T> read(String name, List<Path> same) {
    if (same.size() == 1) {
      return requireNonNull(folder).reader().apply(name, same.get(0));
    }
    ProblemCollector report = context.report(same.get(1));
    report.add(context.name(same.get(0)) + " has the same name: remove or rename one");
    return LoadResult.broken(report);
  }

  private LoadResult<T> check(PluginDefinition<T> entry) {
    LoadResult<T> built = entry.get();
    return built.value() == null
        ? built
        : checker.apply(built.value(), new ProblemCollector(entry.file(), context.secrets()));
  }

  private List<Problem> folderProblems() {
    return folder == null ? List.of() : folder.listing().problems();
  }

  private List<Problem> causes() {
    List<Problem> causes = new ArrayList<>(folderProblems());
    causes.addAll(plugins.catalog().problems());
    return causes;
  }

  private BadInputException unknown(String name) {
    List<Problem> causes = causes();
    String bare = name.substring(name.lastIndexOf('/') + 1).replaceFirst("\\.ya?ml$", "");
    String hint = Names.didYouMean(bare, names());
    if (!causes.isEmpty()) {
      hint += ", perhaps because of " + ProblemCollector.summary(causes);
    } else if (folder == null) {
      hint = Names.choices(name, names());
    } else if (hint.isEmpty()) {
      hint = ": add it to " + context.home().resolve(folder.name());
      hint += bare.equals(name) ? "" : ", and give its name without folder or ending";
    }
    return new BadInputException("there is no " + kind.label(name) + hint);
  }
}
