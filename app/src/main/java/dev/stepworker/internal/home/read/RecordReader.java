package dev.stepworker.internal.home.read;

import dev.stepworker.api.Field;
import dev.stepworker.api.RecordType;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.home.check.RecordTypeCheck;
import dev.stepworker.internal.home.check.TypeLookup;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.LoadResult;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlFile;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.Spellings;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads one file of {@code records/}. */
public final class RecordReader {
  private static final List<String> COLUMN_KEYS =
      List.of("unique", "index", "length", "decimals", "min");

  private final LoadContext context;
  private final FieldReader fields;
  private final RecordTypeCheck check;

  public RecordReader(LoadContext context, TypeLookup types, RecordTypeCheck check) {
    this.context = context;
    this.check = check;
    fields = new FieldReader(context.home(), context.settings().zone(), types::reference);
  }

  public LoadResult<RecordDefinition> read(String name, Path file) {
    ProblemCollector report = context.report(file);
    RecordType<?> type =
        new YamlSchema<RecordType<?>>()
            .key("label", (before, value) -> before.label(value.text()))
            .key("plural", (before, value) -> before.plural(value.text()))
            .key("fields", this::fields)
            .key(
                "parent",
                (before, value) ->
                    report.isClean() ? check.parent(before.parent(value.text())) : before)
            .key(
                "order",
                (before, value) ->
                    report.isClean() ? check.order(before.order(value.text())) : before)
            .apply(report.named(name, RecordType::named), YamlFile.entries(file, report));
    if (report.isClean()) {
      check.whole(type, report);
    }
    return LoadResult.of(new RecordDefinition(type, context.name(file)), report);
  }

  private RecordType<?> fields(RecordType<?> start, YamlNode yaml) {
    RecordType<?> type = start;
    for (Map.Entry<String, YamlNode> entry : yaml.map().entrySet()) {
      type =
          YamlSchema.<RecordType<?>>applyValue(
              type, entry.getValue(), (before, value) -> field(before, entry.getKey(), value));
    }
    return type;
  }

  private RecordType<?> field(RecordType<?> before, String name, YamlNode yaml) {
    Map<String, YamlNode> entries = new LinkedHashMap<>(yaml.isMap() ? yaml.map() : Map.of());
    entries.keySet().retainAll(COLUMN_KEYS);
    Field field =
        new YamlSchema<Field>()
            .allow(COLUMN_KEYS)
            .key("length", (bare, value) -> bare.length(value.integer()))
            .key("decimals", (bare, value) -> bare.decimals(value.integer()))
            .key(
                "min",
                (bare, value) ->
                    bare.min(new BigDecimal(Spellings.number(value.text()).toString())))
            .apply(fields.read(name, yaml, COLUMN_KEYS), entries);
    RecordType<?> type =
        new YamlSchema<RecordType<?>>()
            .allow(COLUMN_KEYS)
            .key("unique", (plain, value) -> value.bool() ? plain.unique(name) : plain)
            .key("index", (plain, value) -> value.bool() ? plain.index(name) : plain)
            .apply(before.field(field), entries);
    check.field(type, field);
    return type;
  }
}
