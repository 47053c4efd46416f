package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FieldType;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.config.TypeDefinition.Load;
import dev.stepworker.internal.config.TypeDefinition.Member;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.sources.Databases;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one file of {@code types/}. It needs only the names of other types, so cycles are fine. */
public final class TypeReader {
  private static final String HOW = "give 'database' and 'sql', or 'command'";

  private final LoadContext context;
  private final FieldReader fields;
  private final Map<String, Member> properties = new LinkedHashMap<>();
  private @Nullable String label;
  private @Nullable Load load;

  public TypeReader(LoadContext context, FieldReader fields) {
    this.context = context;
    this.fields = fields;
  }

  /** Null if a problem was reported. */
  public @Nullable TypeDefinition read(String name, Path file, ProblemCollector report) {
    try {
      FieldType.reference(name);
    } catch (BadInputException e) {
      report.add("rename the file, as " + e.getMessage());
    }
    Map<String, YamlNode> entries =
        YamlFile.read(file, report).flatMap(root -> root.attempt(YamlNode::map)).orElse(Map.of());
    new YamlSchema<TypeReader>()
        .set("label", (self, value) -> label = value.text())
        .set("load", (self, value) -> load = load(value))
        .set(
            "properties",
            (self, value) ->
                value.map().forEach((key, each) -> each.check(yaml -> property(key, yaml))))
        .apply(this, entries);
    if (load == null && report.isClean()) {
      report.add("there is no 'load': add one, and in it " + HOW);
    }
    return load == null || !report.isClean()
        ? null
        : new TypeDefinition(
            name,
            requireNonNullElse(label, name),
            context.name(file),
            load,
            Collections.unmodifiableMap(properties));
  }

  private void property(String name, YamlNode yaml) {
    Map<String, YamlNode> entries = yaml.isMap() ? yaml.map() : Map.of();
    properties.put(
        name,
        new TypeDefinition.Column(
            fields.read(name, yaml, List.of("from", "load")),
            Optional.ofNullable(entries.get("from"))
                .flatMap(from -> from.attempt(YamlNode::text))
                .orElse(null),
            Optional.ofNullable(entries.get("load"))
                .flatMap(own -> own.attempt(this::load))
                .orElse(null)));
  }

  private Load load(YamlNode yaml) {
    Map<String, YamlNode> entries = yaml.map();
    YamlSchema<TypeReader> keys =
        new YamlSchema<TypeReader>().allow(List.of("database", "sql", "command"));
    keys.apply(this, entries);
    YamlNode command = entries.get("command");
    YamlNode database = entries.get("database");
    YamlNode sql = entries.get("sql");
    if (command != null && database == null && sql == null) {
      command.check(each -> code(each.text(), "\"$REF\""));
      return new TypeDefinition.Command(command.text());
    }
    if (command != null || database == null || sql == null) {
      throw new BadInputException(HOW);
    }
    database.check(each -> Databases.location(each.text(), context.settings()));
    sql.check(each -> query(each.text()));
    return new TypeDefinition.Query(database.text(), sql.text());
  }

  private static void query(String sql) {
    code(sql, ":ref");
    if (!sql.contains(":ref")) {
      throw new BadInputException("the query does not use :ref, which stands for the reference");
    }
  }

  private static void code(String text, String reference) {
    if (text.isBlank()) {
      throw new BadInputException("it is empty");
    }
    if (Templates.hasExpression(text)) {
      throw new BadInputException(
          "${{ }} is not allowed here, so that data never becomes code: use " + reference);
    }
  }
}
