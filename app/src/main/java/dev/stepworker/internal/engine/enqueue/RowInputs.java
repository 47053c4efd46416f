package dev.stepworker.internal.engine.enqueue;

import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewJob;
import dev.stepworker.internal.datafile.RowFile;
import dev.stepworker.internal.value.Fields;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Makes the data of one job from each row of a file. A row's values win over the template's. */
final class RowInputs {

  /** Takes one job's data, or refuses it. */
  interface Receiver {
    void accept(Map<String, @Nullable Object> data) throws IOException;
  }

  private final NewJob template;
  private final List<Field> fields;
  private final ZoneId zone;
  private final RowFile file;

  /** Messages call the file {@code source}. */
  RowInputs(NewJob template, List<Field> fields, ZoneId zone, Path file, String source) {
    this.template = template;
    this.fields = fields;
    this.zone = zone;
    this.file = new RowFile(file, source, template.format(), fields);
  }

  void copyFrom(InputStream in) throws IOException {
    file.copyFrom(in);
  }

  /** Gives the warnings about the file. */
  List<String> forEach(Path base, Receiver receiver) throws IOException {
    return file.forEach(
        row -> {
          Map<String, @Nullable Object> values = new LinkedHashMap<>(template.data());
          values.putAll(row.values());
          Map<String, String> texts = new LinkedHashMap<>(template.texts());
          texts.keySet().removeAll(row.values().keySet());
          texts.putAll(row.texts());
          for (Field field : fields) {
            String blank = row.blanks().get(field.name());
            if (blank != null
                && field.type().equals(FieldType.STRING)
                && (field.options().isEmpty() || field.options().containsKey(blank))) {
              texts.put(field.name(), blank);
            }
          }
          receiver.accept(Fields.bind(fields, values, texts, base, zone, row.notation()));
        });
  }
}
