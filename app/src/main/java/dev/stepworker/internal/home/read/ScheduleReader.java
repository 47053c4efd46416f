package dev.stepworker.internal.home.read;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.Schedule;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.settings.SettingsReader;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.home.yaml.YamlSchema;
import dev.stepworker.internal.value.FieldTypes;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a workflow's {@code schedule}: one or more cron lines, or a map that has them. */
final class ScheduleReader {
  private final LoadContext context;
  private final List<Field> inputs;

  private final YamlSchema<Schedule> keys =
      new YamlSchema<Schedule>()
          .allow(List.of("cron"))
          .key("zone", (schedule, value) -> schedule.zone(SettingsReader.zone(value.text())))
          .key(
              "missed", (schedule, value) -> schedule.missed(word(value, Schedule.Missed.values())))
          .key(
              "overlap",
              (schedule, value) -> schedule.overlap(word(value, Schedule.Overlap.values())))
          .key("with", this::with);

  ScheduleReader(LoadContext context, List<Field> inputs) {
    this.context = context;
    this.inputs = inputs;
  }

  Schedule read(YamlNode yaml) {
    Map<String, YamlNode> entries = yaml.isMap() ? yaml.map() : Map.of("cron", yaml);
    YamlNode cron = entries.get("cron");
    if (cron == null && keys.knowsAll(entries)) {
      yaml.problem("there is no 'cron': add one, such as cron: \"30 2 * * *\"");
    }
    Schedule standIn = Schedule.of("");
    return keys.apply(
        cron == null ? standIn : cron.attempt(ScheduleReader::lines).orElse(standIn), entries);
  }

  private static Schedule lines(YamlNode cron) {
    List<YamlNode> lines = cron.isList() ? cron.list() : List.of(cron);
    return Schedule.of(
        lines.stream().map(line -> line.attempt(YamlNode::text).orElse("")).toList());
  }

  private Schedule with(Schedule start, YamlNode yaml) {
    Schedule schedule = start;
    for (Map.Entry<String, YamlNode> entry : yaml.map().entrySet()) {
      String name = entry.getKey();
      schedule =
          YamlSchema.applyValue(
              schedule, entry.getValue(), (s, each) -> s.with(name, value(name, each)));
    }

    return schedule;
  }

  private @Nullable Object value(String name, YamlNode yaml) {
    Field field = inputs.stream().filter(each -> each.name().equals(name)).findFirst().orElse(null);
    boolean typed = field != null && !FieldTypes.innermost(field.type()).equals(FieldType.JSON);
    Object given = typed && !yaml.isNull() ? yaml.tree(YamlNode::text) : yaml.plain();
    if (Templates.hasExpression(Json.write(given))) {
      throw new BadInputException(
          "a schedule's data cannot hold ${{ }}: compute it in a step, from job.scheduled_for");
    }
    return field == null || given == null
        ? given
        : Fields.fit(field, given, typed, context.home(), context.settings().zone());
  }

  private static <E extends Enum<E>> E word(YamlNode yaml, E[] policies) {
    List<String> words =
        Stream.of(policies).map(policy -> policy.name().toLowerCase(Locale.ROOT)).toList();
    int at = words.indexOf(yaml.text());
    if (at < 0) {
      throw new BadInputException(
          "unknown policy " + Texts.quote(yaml.text()) + Names.choices(yaml.text(), words));
    }
    return policies[at];
  }
}
