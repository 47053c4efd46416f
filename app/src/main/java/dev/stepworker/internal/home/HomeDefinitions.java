package dev.stepworker.internal.home;

import dev.stepworker.api.Action;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.steps.Shells;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The definitions of a home as its folders were listed at one moment. */
final class HomeDefinitions implements Definitions {
  private final Context context;
  private final Listing listing;
  private final Plugins plugins;
  private final Map<String, List<Path>> files = new TreeMap<>();
  private final Map<String, Loaded> loaded = new ConcurrentHashMap<>();
  private final String fingerprint;
  private final Types types;

  HomeDefinitions(Context context, Listing listing, Plugins plugins) {
    this.context = context;
    this.listing = listing;
    this.plugins = plugins;
    types = new Types(context);
    // Settings can break a workflow, or mend it.
    String settings =
        Listing.stamp(context.home().resolve(SettingsReader.NAME))
            + Listing.stamp(context.home().resolve("secrets.env"))
            + types.stamp();
    fingerprint =
        Listing.digest(Product.STAMP + settings + listing.stamp() + "\n" + plugins.stamp());
    for (Path file : listing.files()) {
      String fileName = file.getFileName().toString();
      String name = fileName.substring(0, fileName.lastIndexOf('.'));
      List<Path> same = new ArrayList<>(files.getOrDefault(name, List.of()));
      same.add(file);
      files.put(name, same);
    }
  }

  @Override
  public Workflow workflow(String name) {
    Loaded result = load(name);
    if (result.workflow() == null) {
      throw new BadInputException(
          "workflow " + Texts.quote(name) + " is broken: " + Report.summary(result.problems()));
    }
    return result.workflow();
  }

  @Override
  public List<Workflow> workflows() {
    return names().stream().flatMap(name -> Stream.ofNullable(load(name).workflow())).toList();
  }

  @Override
  public List<Workflow> given() {
    return plugins.given();
  }

  @Override
  public boolean lacks(String name) {
    return !names().contains(name)
        && listing.problems().isEmpty()
        && plugins.catalog().problems().stream().allMatch(Problem::warning);
  }

  @Override
  public List<Problem> problems() {
    List<Problem> problems = new ArrayList<>(listing.problems());
    List<Problem> pipes = new ArrayList<>();
    Catalog catalog = plugins.catalog();
    for (String name : names()) {
      problems.addAll(load(name).problems());
      pipes.addAll(load(name).pipes());
      Catalog.Entry hidden = catalog.workflows().get(name);
      List<Path> same = files.get(name);
      if (hidden != null && same != null) {
        problems.add(
            context
                .report(same.get(0))
                .problem(
                    1,
                    1,
                    "workflow '"
                        + name
                        + "' is also defined by "
                        + hidden.origin()
                        + ", and this file is used: rename one",
                    false));
      }
    }
    problems.addAll(types.problems());
    problems.addAll(catalog.problems());
    if (!pipes.isEmpty() && !Shells.hasPipefail()) {
      problems.addAll(pipes);
    }
    return List.copyOf(problems);
  }

  @Override
  public Action action(String name) {
    return plugins.action(name);
  }

  @Override
  public Types types() {
    return types;
  }

  @Override
  public ClassLoader pluginLoader() {
    return plugins.loader();
  }

  @Override
  public String fingerprint() {
    return fingerprint;
  }

  private Set<String> names() {
    Set<String> names = new TreeSet<>(files.keySet());
    names.addAll(plugins.catalog().workflows().keySet());
    return names;
  }

  private Loaded load(String name) {
    Loaded known = loaded.get(name);
    if (known != null) {
      return known;
    }
    List<Path> same = files.get(name);
    if (same != null) {
      return loaded.computeIfAbsent(name, key -> read(name, same));
    }
    Catalog.Entry entry = plugins.catalog().workflows().get(name);
    if (entry == null) {
      throw unknown(name);
    }
    return loaded.computeIfAbsent(name, key -> PluginCheck.check(entry, context, plugins));
  }

  private Loaded read(String name, List<Path> same) {
    if (same.size() == 1) {
      return WorkflowReader.read(name, same.get(0), context, plugins);
    }
    Report report = context.report(same.get(1));
    report.add(context.name(same.get(0)) + " has the same name: remove or rename one");
    return Loaded.broken(report);
  }

  private BadInputException unknown(String name) {
    List<Problem> causes = new ArrayList<>(listing.problems());
    causes.addAll(plugins.catalog().problems());
    String near = Names.didYouMean(name, names());
    String fix = near.isEmpty() ? ": add it to " + context.home().resolve("workflows") : "";
    return new BadInputException(
        "there is no workflow "
            + Texts.quote(name)
            + near
            + (causes.isEmpty() ? fix : ", perhaps because of " + Report.summary(causes)));
  }
}
