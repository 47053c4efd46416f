package dev.stepworker.internal.steps;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the {@code name=text} and {@code name:=JSON} lines that a script leaves for its job. */
final class OutputFile {
  private static final Pattern LINE =
      Pattern.compile("([\\p{L}\\p{N}_][\\p{L}\\p{M}\\p{N}_.-]*)(:?)=(.*)", Pattern.DOTALL);

  private OutputFile() {}

  static void merge(Path file, Data data) throws IOException {
    long size = file.toFile().length();
    if (size == 0) {
      return;
    }
    if (size > 2L * Json.MAX_DATA_BYTES) {
      throw new BadInputException(
          "$WORKER_OUTPUT is over the limit of 4 MiB for a job's data: keep large values in a file,"
              + " and its path in the data");
    }
    Map<String, @Nullable Object> values = new LinkedHashMap<>();
    int number = 0;
    for (String line : read(file).split("\r?\n", -1)) {
      number++;
      if (line.isBlank()) {
        continue;
      }
      Matcher parts = LINE.matcher(line);
      if (!parts.matches()) {
        throw new BadInputException(
            "line "
                + number
                + " of $WORKER_OUTPUT is not name=text or name:=JSON; write text of several lines"
                + " as JSON");
      }
      try {
        values.put(
            parts.group(1), parts.group(2).isEmpty() ? parts.group(3) : Json.parse(parts.group(3)));
      } catch (BadInputException e) {
        throw new BadInputException(
            "line " + number + " of $WORKER_OUTPUT (" + parts.group(1) + "): " + e.getMessage(), e);
      }
    }
    data.setAll(values);
  }

  private static String read(Path file) throws IOException {
    try {
      return Files.readString(file);
    } catch (CharacterCodingException e) {
      throw new BadInputException(
          "$WORKER_OUTPUT is not UTF-8 text: convert the value with iconv, or encode it with"
              + " base64",
          e);
    }
  }
}
