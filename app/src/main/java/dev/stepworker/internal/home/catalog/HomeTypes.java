package dev.stepworker.internal.home.catalog;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.ObjectType;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.home.check.TypeLookup;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.plugin.PluginDefinition;
import dev.stepworker.internal.home.plugin.Plugins;
import dev.stepworker.internal.home.plugin.TypeAddition;
import dev.stepworker.internal.home.read.FieldReader;
import dev.stepworker.internal.home.read.TypeReader;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** The types of a home's files and plugins, with the properties that plugins add. */
final class HomeTypes implements TypeLookup {
  private final LoadContext context;
  private final Plugins plugins;
  private final HomeRecords records;
  private final DefinitionCache<TypeDefinition> cache;
  private final Map<String, TypeDefinition> complete = new ConcurrentHashMap<>();

  HomeTypes(LoadContext context, Folders folders, Plugins plugins) {
    this.context = context;
    this.plugins = plugins;
    records = new HomeRecords(context, folders.records(), plugins, this);
    cache =
        new DefinitionCache<>(
            DefinitionKind.TYPE,
            context,
            plugins,
            new DefinitionCache.Folder<>("types", folders.types(), this::read),
            records.types(),
            (type, report) ->
                checked(
                    type,
                    DefinitionKind.TYPE.label(type.name()),
                    type.properties().values().stream()
                        .flatMap(TypeAddition::fields)
                        .map(Field::type),
                    report));
  }

  HomeRecords records() {
    return records;
  }

  @Override
  public TypeDefinition type(String name) {
    TypeDefinition type = complete.get(name);
    if (type == null) {
      type = cache.get(name);
      for (TypeAddition addition : plugins.catalog().values(DefinitionKind.PROPERTY)) {
        if (addition.type().equals(name) && refusal(addition).isEmpty()) {
          type = addition.addTo(type);
        }
      }
      complete.put(name, type);
    }
    return type;
  }

  /** A lazy type must be built to learn its class, so the built ones are searched first. */
  @Override
  public Optional<String> nameOf(Class<?> objectClass) {
    Optional<String> record = records.nameOf(objectClass);
    if (record.isPresent()) {
      return record;
    }
    ObjectType<?> best = null;
    for (boolean build : List.of(false, true)) {
      for (PluginDefinition<TypeDefinition> entry : cache.registered().values()) {
        TypeDefinition built = (build || entry.isBuilt()) ? entry.get().value() : null;
        ObjectType<?> type = built == null ? null : built.java().orElse(null);
        if (type == null
            || type.objectClass() == Object.class
            || !type.objectClass().isAssignableFrom(objectClass)) {
          continue;
        }
        if (type.objectClass() == objectClass) {
          return Optional.of(type.name());
        }
        if (best == null || best.objectClass().isAssignableFrom(type.objectClass())) {
          best = type;
        }
      }
    }
    return Optional.ofNullable(best).map(ObjectType::name);
  }

  @Override
  public Set<String> names() {
    return cache.names();
  }

  /** Files are tried first, so that a type from a file loads no plugin. */
  @Override
  public FieldType reference(String name) {
    if (!cache.fileNames().contains(name)
        && !records.has(name)
        && !cache.registered().containsKey(name)) {
      throw FieldTypes.unknown(name, names());
    }
    return FieldType.reference(name);
  }

  @Override
  public <T> LoadResult<T> checked(
      T definition, String subject, Stream<FieldType> named, ProblemCollector report) {
    try {
      named.forEach(this::requireKnown);
    } catch (BadInputException e) {
      report.add(subject + ": " + e.getMessage());
    }
    return LoadResult.of(definition, report);
  }

  List<Problem> problems(boolean includeLazy) {
    List<Problem> problems = new ArrayList<>(records.problems());
    problems.addAll(cache.problems(includeLazy));
    for (PluginDefinition<TypeAddition> entry :
        plugins.catalog().all(DefinitionKind.PROPERTY).values()) {
      TypeAddition addition = requireNonNull(entry.get().value());
      PluginDefinition<TypeDefinition> target = cache.registered().get(addition.type());
      if (includeLazy || target == null || target.isBuilt()) {
        refusal(addition)
            .ifPresent(
                why ->
                    problems.add(
                        new ProblemCollector(entry.file(), context.secrets())
                            .problem(
                                1,
                                1,
                                DefinitionKind.PROPERTY.label(entry.name()) + ": " + why,
                                false)));
      }
    }
    return problems;
  }

  /** Why the property cannot be added, if so. Its type then loads without it. */
  private Optional<String> refusal(TypeAddition addition) {
    try {
      reference(addition.type());
      TypeAddition.fields(addition.member()).map(Field::type).forEach(this::requireKnown);
      cache.find(addition.type()).map(LoadResult::value).ifPresent(addition::addTo);
      return Optional.empty();
    } catch (BadInputException e) {
      return Optional.of(Texts.cause(e));
    }
  }

  @Override
  public void requireKnown(FieldType type) {
    if (FieldTypes.holdsReference(type)) {
      reference(FieldTypes.innermost(type).name());
    }
  }

  private LoadResult<TypeDefinition> read(String name, Path file) {
    ProblemCollector report = context.report(file);
    FieldReader fields =
        new FieldReader(context.home(), context.settings().zone(), this::reference);
    TypeDefinition type = new TypeReader(context, fields).read(name, file, report);
    return type == null ? LoadResult.broken(report) : LoadResult.of(type);
  }
}
