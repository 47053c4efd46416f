package dev.stepworker.internal.home.catalog;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Action;
import dev.stepworker.api.EventType;
import dev.stepworker.api.RowAction;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.AlertSettings;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.PluginGuard;
import dev.stepworker.internal.config.RecordDefinitions;
import dev.stepworker.internal.config.RuleDefinitions;
import dev.stepworker.internal.config.WorkerEvents;
import dev.stepworker.internal.home.check.JavaLocation;
import dev.stepworker.internal.home.check.TypeCheck;
import dev.stepworker.internal.home.check.WorkflowValidator;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.BuildInfo;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.PluginDefinition;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.read.WorkflowReader;
import dev.stepworker.internal.home.settings.SettingsReader;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.CatalogView;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The definitions of a home as its folders were listed at one moment. */
public final class HomeDefinitions implements Definitions {
  private final LoadContext context;
  private final Folders folders;
  private final Plugins plugins;
  private final HomeRules rules;
  private final String fingerprint;
  private volatile @Nullable Caches caches;

  /** Made when a definition is first asked for, which an idle tick never does. */
  private record Caches(HomeLookup lookup, DefinitionCache<Workflow> workflows) {}

  public HomeDefinitions(LoadContext context, Folders folders, Plugins plugins) {
    this.context = context;
    this.folders = folders;
    this.plugins = plugins;
    rules = new HomeRules(context, folders.rules(), plugins, () -> caches().lookup());
    // Whether a workflow is valid also depends on the settings, so they are in the fingerprint.
    String settings =
        FolderSnapshot.stamp(context.home().resolve(SettingsReader.NAME))
            + FolderSnapshot.stamp(context.home().resolve("secrets.env"));
    fingerprint =
        FolderSnapshot.digest(
            BuildInfo.STAMP + settings + folders.stamp() + "\n" + plugins.stamp());
  }

  @Override
  public Workflow workflow(String name) {
    return caches().workflows().get(name);
  }

  @Override
  public List<Workflow> workflows() {
    return caches().workflows().values();
  }

  @Override
  public List<Workflow> given() {
    return plugins.given();
  }

  @Override
  public boolean lacks(String name) {
    DefinitionCache<Workflow> workflows = caches().workflows();
    return !workflows.names().contains(name) && !workflows.mayHaveMore();
  }

  @Override
  public RuleDefinitions rules() {
    return rules;
  }

  @Override
  public List<Problem> problems() {
    return problems(false);
  }

  @Override
  public List<Problem> allProblems() {
    return problems(true);
  }

  @Override
  public Action action(String name) {
    return caches().lookup().actions().get(name);
  }

  @Override
  public HomeTypes types() {
    return caches().lookup().types();
  }

  @Override
  public RecordDefinitions records() {
    return caches().lookup().records();
  }

  @Override
  public List<RowAction> rowActions() {
    return plugins.catalog().values(DefinitionKind.ROW_ACTION);
  }

  @Override
  public CatalogView catalog() {
    List<Problem> problems = new ArrayList<>(caches().lookup().problems(true));
    problems.addAll(plugins.catalog().problems());
    return Descriptions.of(caches().lookup(), types(), problems);
  }

  @Override
  public ClassLoader pluginLoader() {
    return plugins.loader();
  }

  @Override
  public String fingerprint() {
    return fingerprint + plugins.leftOut();
  }

  @Override
  public boolean hasPluginFiles() {
    return plugins.hasFiles();
  }

  @Override
  public void loadPlugins(PluginGuard guard) {
    plugins.catalog(guard);
  }

  private List<Problem> problems(boolean includeLazy) {
    List<Problem> problems = new ArrayList<>(caches().workflows().problems(includeLazy));
    problems.addAll(rules.problems(includeLazy));
    // This comes last, since loading workflows and rules builds the lazy definitions that they use.
    problems.addAll(caches().lookup().problems(includeLazy));
    problems.addAll(plugins.catalog().problems());
    problems.addAll(silencedAlerts());
    for (PluginDefinition<RowAction> entry :
        plugins.catalog().all(DefinitionKind.ROW_ACTION).values()) {
      String type = requireNonNull(entry.get().value()).type();
      if (!records().has(type)) {
        problems.add(
            new ProblemCollector(entry.file(), context.secrets())
                .problem(
                    1,
                    1,
                    DefinitionKind.ROW_ACTION.label(entry.name())
                        + ": there is no record type "
                        + Texts.quote(type),
                    false));
      }
    }
    // A broken record type is reported twice, as a record type and as a type.
    return problems.stream().distinct().toList();
  }

  /**
   * A warning for each event of the home's own that takes the name of one which would send alerts.
   */
  private List<Problem> silencedAlerts() {
    DefinitionCache<EventType> events = caches().lookup().events();
    List<Problem> warnings = new ArrayList<>();
    for (String name : new TreeSet<>(WorkerEvents.BY_NAME.keySet())) {
      Optional<String> file =
          events
              .file(name)
              .map(context::name)
              .or(
                  () ->
                      Optional.ofNullable(events.registered().get(name))
                          .map(PluginDefinition::file));
      if (file.isPresent()) {
        Stream.concat(
                Stream.of(AlertSettings.of(null, context.settings())),
                workflows().stream()
                    .map(workflow -> AlertSettings.of(workflow, context.settings())))
            .flatMap(alerts -> alerts.occasionOf(name).stream())
            .findFirst()
            .map(
                occasion ->
                    "this event hides the worker's own "
                        + name
                        + ", so that sends no message under '"
                        + occasion
                        + "' in notify: rename it")
            .ifPresent(text -> warnings.add(new Problem(file.get(), 1, 1, text, true)));
      }
    }
    return warnings;
  }

  private Caches caches() {
    Caches current = caches;
    return current == null ? makeCaches() : current;
  }

  private synchronized Caches makeCaches() {
    Caches current = caches;
    if (current == null) {
      HomeLookup lookup = new HomeLookup(context, folders, plugins, new TypeCheck(this));
      DefinitionCache<Workflow> workflows =
          new DefinitionCache<>(
              DefinitionKind.WORKFLOW,
              context,
              plugins,
              new DefinitionCache.Folder<>(
                  "workflows",
                  folders.workflows(),
                  (name, file) -> WorkflowReader.read(name, file, context, lookup)),
              (workflow, report) -> {
                String label = DefinitionKind.WORKFLOW.label(workflow.name());
                WorkflowValidator.check(workflow, new JavaLocation(label, report), context, lookup);
                return LoadResult.of(workflow, report);
              });
      current = new Caches(lookup, workflows);
      caches = current;
    }
    return current;
  }
}
