package dev.stepworker.internal.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Json;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads one JSON object from each line that is not blank. */
final class JsonLines {
  private final Reader in;
  private long number;

  JsonLines(InputStream stream) {
    in = new BufferedReader(new InputStreamReader(stream, UTF_8.newDecoder()));
  }

  long number() {
    return number;
  }

  @Nullable Map<String, @Nullable Object> next() throws IOException {
    for (int c = 0; c >= 0; ) {
      number++;
      StringBuilder line = new StringBuilder();
      while ((c = read()) >= 0 && c != '\n') {
        if (line.length() > Json.MAX_DATA_BYTES) {
          throw new BadInputException("the line is over the limit of 4 MiB for a job's data");
        }
        if (c != '\uFEFF' || !line.isEmpty()) {
          line.append((char) c);
        }
      }
      if (!line.toString().isBlank()) {
        return Json.parseObject(line.toString());
      }
    }
    return null;
  }

  private int read() throws IOException {
    try {
      return in.read();
    } catch (CharacterCodingException e) {
      throw new BadInputException("the file is not UTF-8 text: save it as UTF-8", e);
    }
  }
}
