package dev.stepworker.internal.sources;

import dev.stepworker.api.Job;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.records.MapRecords;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The records of a loop, by id. */
record RecordCursor(Source.Stored source) implements CheckedCursor {
  /** Pages are small, since one record can take 1 MiB. */
  private static final int PAGE = 100;

  @Override
  public boolean isPosition(String position) {
    return position.matches("\\d{1,19}");
  }

  @Override
  public List<Entry> after(Job job, @Nullable String position) {
    long last = position == null ? 0 : Long.parseLong(position);
    return ask(
            (StepContext) job,
            (records, filter) -> records.find(filter.orderBy("id").idAbove(last).limit(PAGE)))
        .stream()
        .map(record -> new Entry(String.valueOf(record.get("id")), record))
        .toList();
  }

  @Override
  public OptionalLong count(Job job) {
    return OptionalLong.of(ask((StepContext) job, MapRecords::count));
  }

  private <T> T ask(StepContext call, BiFunction<MapRecords, RecordFilter, T> question) {
    MapRecords records = call.records(Templates.text(source.type(), call.scope()));
    Map<String, @Nullable Object> where =
        Json.object(Templates.expand(Json.plain(source.where()), call.scope()));
    return question.apply(
        records, RecordFilter.all().values(Fields.spelled(records.table().fields(), where)));
  }
}
