package dev.stepworker.internal.home.catalog;

import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Rule;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.home.check.JavaLocation;
import dev.stepworker.internal.home.check.RuleValidator;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.read.RuleReader;
import dev.stepworker.internal.home.write.RuleWriter;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The rules of a home, and what they refer to. */
final class HomeRules implements RuleDefinitions {
  private final LoadContext context;
  private final Plugins plugins;
  private final Supplier<HomeLookup> lookup;
  private final FolderSnapshot listing;
  private @Nullable DefinitionCache<Rule> cache;

  /**
   * The events of each loaded rule. They are kept here because a broken rule has no {@link Rule}.
   */
  private final Map<String, List<String>> events = new ConcurrentHashMap<>();

  HomeRules(
      LoadContext context, FolderSnapshot listing, Plugins plugins, Supplier<HomeLookup> lookup) {
    this.context = context;
    this.plugins = plugins;
    this.lookup = lookup;
    this.listing = listing;
  }

  @Override
  public EventType event(String name) {
    return lookup.get().events().get(name);
  }

  @Override
  public EventType event(Class<? extends Record> recordClass) {
    return lookup.get().event(recordClass);
  }

  @Override
  public Condition condition(String name) {
    return lookup.get().conditions().get(name);
  }

  @Override
  public Optional<RuleEntry> rule(String name) {
    return cache()
        .find(name)
        .map(
            loaded ->
                new RuleEntry(
                    name,
                    loaded.value(),
                    events.getOrDefault(name, List.of()),
                    cache().file(name).map(context::name).orElse(RuleEntry.PRESET),
                    loaded.problems()));
  }

  @Override
  public List<RuleEntry> rules() {
    return entries(cache().names());
  }

  @Override
  public List<RuleEntry> fileRules() {
    return entries(cache().fileNames());
  }

  @Override
  public RuleEntry parse(String name, String yaml) {
    ProblemCollector report =
        new ProblemCollector(RuleEntry.DATABASE + "/" + name, context.secrets());
    RuleReader reader = new RuleReader(context, lookup.get(), report);
    LoadResult<Rule> loaded = reader.read(name, YamlFile.entries(yaml, report));
    return new RuleEntry(
        name, loaded.value(), reader.events(), RuleEntry.DATABASE, loaded.problems());
  }

  @Override
  public Map<String, @Nullable Object> globals() {
    Map<String, @Nullable Object> globals = new LinkedHashMap<>(context.settings().globals());
    for (DefinitionKind.Global global : plugins.catalog().values(DefinitionKind.GLOBAL)) {
      globals.put(global.name(), Json.plain(global.value().get()));
    }
    return globals;
  }

  @Override
  public String export(Rule rule) {
    return RuleWriter.write(rule);
  }

  @Override
  public boolean hasGivenPlugins() {
    return plugins.hasGiven();
  }

  List<Problem> problems(boolean includeLazy) {
    return cache().problems(includeLazy);
  }

  private synchronized DefinitionCache<Rule> cache() {
    if (cache == null) {
      cache =
          new DefinitionCache<>(
              DefinitionKind.RULE,
              context,
              plugins,
              new DefinitionCache.Folder<>("rules", listing, this::read),
              this::check);
    }
    return cache;
  }

  private List<RuleEntry> entries(Set<String> names) {
    return names.stream().flatMap(name -> rule(name).stream()).toList();
  }

  private LoadResult<Rule> read(String name, Path file) {
    ProblemCollector report = context.report(file);
    RuleReader reader = new RuleReader(context, lookup.get(), report);
    LoadResult<Rule> loaded = reader.read(name, YamlFile.entries(file, report));
    events.put(name, reader.events());
    return loaded;
  }

  private LoadResult<Rule> check(Rule preset, ProblemCollector report) {
    events.put(preset.name(), preset.events());
    String label = DefinitionKind.RULE.label(preset.name());
    RuleValidator.check(preset, new JavaLocation(label, report), context, lookup.get());
    return LoadResult.of(preset, report);
  }
}
