package dev.stepworker.internal.datafile;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A value from each line that is not blank. */
final class LineRows implements Rows {
  /** Makes a line's value. */
  interface Parser {
    @Nullable Object parse(String line);
  }

  private final DecodedFile source;
  private final NormalizedText text;
  private final Parser parser;
  private final List<String> warnings = new ArrayList<>();
  private long number;

  LineRows(DecodedFile source, Parser parser) {
    this.source = source;
    this.text = new NormalizedText(source);
    this.parser = parser;
  }

  @Override
  public @Nullable Row next() {
    for (String line; (line = text.line(++number)) != null; ) {
      if (!NormalizedText.isBlank(line)) {
        try {
          return new Row(number, parser.parse(line));
        } catch (BadInputException e) {
          throw source.problem(number, Texts.cause(e));
        }
      }
    }
    return null;
  }

  LineRows warning(String warning) {
    warnings.add(warning);
    return this;
  }

  @Override
  public List<String> warnings() {
    return List.copyOf(warnings);
  }

  @Override
  public void close() {
    text.close();
  }
}
