package dev.stepworker.internal.home.read;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.Source;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.Names;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads a step's {@code for-each}. */
final class SourceReader {
  /** Stands in for a source that is wrong, so that the loop's other keys are still checked. */
  static final Source STAND_IN = Source.list(List.of());

  private static final List<String> KINDS =
      List.of("files", "lines", "jsonl", "csv", "command", "list", "range", "sql", "records");

  /** Stands in for a range's end that is wrong, and is never held against the other end. */
  private static final String ANY_BOUND = "${{ 1 }}";

  private final YamlNode yaml;
  private final Map<String, YamlNode> entries;

  private SourceReader(YamlNode yaml) {
    this.yaml = yaml;
    entries = yaml.map();
  }

  static Source read(YamlNode yaml) {
    if (!yaml.isMap()) {
      throw new BadInputException(
          "name a source, like {files: photos}, {list: [a, b]} or {list: \"${{ data.ids }}\"}");
    }
    return new SourceReader(yaml).read();
  }

  private Source read() {
    List<String> kinds = entries.keySet().stream().filter(KINDS::contains).toList();
    if (kinds.isEmpty()) {
      String near =
          entries.keySet().stream()
              .map(key -> Names.didYouMean(key, KINDS))
              .filter(text -> !text.isEmpty())
              .findFirst()
              .orElse("");
      throw new BadInputException(
          "there is no source" + near + ": give one of " + String.join(", ", KINDS));
    }
    if (kinds.size() > 1) {
      throw new BadInputException(
          "a loop has one source, and this has " + String.join(" and ", kinds) + ": keep one");
    }
    String kind = kinds.get(0);
    return YamlSchema.applyValue(
        STAND_IN, requireNonNull(entries.get(kind)), (standIn, value) -> source(kind, value));
  }

  private Source source(String kind, YamlNode value) {
    switch (kind) {
      case "files" -> {
        allow(kind, "glob");
        Optional<String> glob = optional("glob", YamlNode::text);
        String dir = value.text();
        return glob.isPresent() ? Source.files(dir, glob.get()) : Source.files(dir);
      }
      case "command" -> {
        allow(kind);
        return Source.command(value.text());
      }
      case "list" -> {
        allow(kind);
        return value.plain() instanceof List<?> elements
            ? Source.list(elements)
            : Source.list(value.isMap() ? "{...}" : value.text());
      }
      case "range" -> {
        allow(kind);
        return range(value);
      }
      case "records" -> {
        allow(kind, "where");
        return Source.records(value.text(), values("where"));
      }
      case "sql" -> {
        return query(value);
      }
      default -> {
        return file(kind, value);
      }
    }
  }

  private static Source range(YamlNode value) {
    if (!value.isMap()) {
      throw new BadInputException("write it like {from: 1, to: 200}");
    }
    SourceReader bounds = new SourceReader(value);
    if (bounds.allow("from", "to", "by")
        && !bounds.entries.keySet().containsAll(List.of("from", "to"))) {
      throw new BadInputException("give both 'from' and 'to', like {from: 1, to: 200}");
    }
    return Source.range(
        bounds.optional("from", YamlNode::text).orElse(ANY_BOUND),
        bounds.optional("to", YamlNode::text).orElse(ANY_BOUND),
        bounds.optional("by", YamlNode::text).orElse("1"));
  }

  private Source file(String kind, YamlNode value) {
    YamlSchema<FileFormat> keys =
        new YamlSchema<FileFormat>()
            .allow(List.of(kind))
            .key("encoding", (format, each) -> format.encoding(each.text()));
    if (kind.equals("csv")) {
      keys.key("separator", (format, each) -> format.separator(each.text()))
          .key("header-row", (format, each) -> format.headerRow(each.integer()));
    }
    FileFormat format = keys.apply(FileFormat.detect(), entries);
    String file = value.text();
    return switch (kind) {
      case "csv" -> Source.csv(file, format);
      case "jsonl" -> Source.jsonl(file, format);
      default -> Source.lines(file, format);
    };
  }

  private Source query(YamlNode value) {
    if (allow("sql", "database", "key", "params")) {
      if (!entries.containsKey("database")) {
        yaml.problem("add 'database', with a name from the databases of worker.yaml");
      }
      if (!entries.containsKey("key")) {
        yaml.problem("add 'key', with the column, or columns, that tell the rows apart");
      }
    }
    String database = optional("database", YamlNode::text).orElse(StandIn.NAME);
    List<String> key =
        optional("key", each -> each.oneOrMore().stream().map(YamlNode::text).toList())
            .orElse(List.of(StandIn.NAME));
    return Source.sql(database, value.text(), key, values("params"));
  }

  private Map<String, @Nullable Object> values(String key) {
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    optional(key, YamlNode::map)
        .orElse(Map.of())
        .forEach((name, each) -> values.put(name, each.plain()));
    return values;
  }

  /** Reports every other key, and tells whether there was none. */
  private boolean allow(String... names) {
    YamlSchema<Source> keys = new YamlSchema<Source>().allow(List.of(names));
    keys.apply(STAND_IN, entries);
    return keys.knowsAll(entries);
  }

  private <T> Optional<T> optional(String key, Function<YamlNode, T> reading) {
    return Optional.ofNullable(entries.get(key)).flatMap(value -> value.attempt(reading));
  }
}
