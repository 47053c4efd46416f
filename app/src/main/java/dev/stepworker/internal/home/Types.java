package dev.stepworker.internal.home;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.config.TypeDefinitions;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Texts;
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
import org.jspecify.annotations.Nullable;

/** The types of a home's files and plugins. */
final class Types implements TypeDefinitions {
  private record Result(@Nullable TypeDefinition type, List<Problem> problems) {}

  private final Context context;
  private final Listing listing;
  private final Map<String, List<Path>> files = new TreeMap<>();
  private final Map<String, Result> loaded = new ConcurrentHashMap<>();

  Types(Context context) {
    this.context = context;
    listing = Listing.of(context.home(), "types", ".yaml", ".yml");
    for (Path file : listing.files()) {
      String fileName = file.getFileName().toString();
      files
          .computeIfAbsent(
              fileName.substring(0, fileName.lastIndexOf('.')), name -> new ArrayList<>())
          .add(file);
    }
  }

  String stamp() {
    return listing.stamp();
  }

  @Override
  public TypeDefinition type(String name) {
    Result result = load(name);
    if (result.type() == null) {
      throw new BadInputException(
          "type " + Texts.quote(name) + " is broken: " + Report.summary(result.problems()));
    }
    return result.type();
  }

  @Override
  public Optional<String> nameOf(Class<?> objectClass) {
    return Optional.empty();
  }

  @Override
  public Set<String> names() {
    return new TreeSet<>(files.keySet());
  }

  /** The type of fields that refer to this one. A file's name is known without loading plugins. */
  FieldType reference(String name) {
    if (!files.containsKey(name) && !names().contains(name)) {
      throw FieldTypes.unknown(name, names());
    }
    return FieldType.reference(name);
  }

  List<Problem> problems() {
    List<Problem> problems = new ArrayList<>(listing.problems());
    names().forEach(name -> problems.addAll(load(name).problems()));
    return problems;
  }

  private Result load(String name) {
    return loaded.computeIfAbsent(name, this::read);
  }

  private Result read(String name) {
    reference(name);
    List<Path> same = requireNonNull(files.get(name));
    Report report = context.report(same.get(same.size() - 1));
    if (same.size() > 1) {
      report.add(context.name(same.get(0)) + " has the same name: remove or rename one");
      return new Result(null, report.problems());
    }
    FieldReader fields =
        new FieldReader(context.home(), context.settings().zone(), this::reference);
    return new Result(
        new TypeReader(context, fields).read(name, same.get(0), report), report.problems());
  }
}
