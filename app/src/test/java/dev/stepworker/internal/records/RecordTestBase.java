package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.RecordFilter;
import dev.stepworker.api.Records;
import dev.stepworker.internal.value.Json;
import dev.stepworker.support.EngineTestBase;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A home with record types, and short ways to use them. */
public abstract class RecordTestBase extends EngineTestBase {
  public void type(String name, String fields) {
    write("records/" + name + ".yaml", "fields: {" + fields + "}");
  }

  public Records<Map<String, Object>> records(String type) {
    return worker().records(type);
  }

  /** Saves values as they are typed on the command line, and gives the id. */
  public long save(String type, String... pairs) {
    Map<String, String> texts = new LinkedHashMap<>();
    for (String pair : pairs) {
      texts.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
    }
    return (Long)
        records(type).save(worker().records().parse(type, texts, FileFormat.detect())).get("id");
  }

  /** One field of each record, as text. */
  public List<String> values(String type, String field) {
    return values(type, field, RecordFilter.all());
  }

  List<String> values(String type, String field, RecordFilter filter) {
    return records(type).find(filter).stream().map(record -> Json.text(record.get(field))).toList();
  }

  public static void refused(Runnable action, String... words) {
    assertThatThrownBy(action::run)
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(words);
  }
}
