package dev.stepworker.internal.datafile;

import static dev.stepworker.internal.datafile.Samples.csv;
import static dev.stepworker.internal.datafile.Samples.read;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import java.io.IOException;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OtherFormatsTest {
  private static final Map<String, Samples.Opener> READERS =
      Map.of(
          "csv", DataFile::csv,
          "jsonl", DataFile::jsonLines,
          "rows", DataFile::rows,
          "lines", DataFile::lines);

  private static List<Row> rows(String reader, byte[] bytes) throws IOException {
    return read(READERS.get(reader), bytes, FileFormat.detect());
  }

  private static String unescaped(String text) {
    return text.replace("\\n", "\n").replace("\\t", "\t");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          csv rows       | [{"name":"Ann"},{"name":"Bo"}]               | a JSON array
          csv rows jsonl | [\\n  {\\n    "name": "Ann"\\n  }\\n]        | a JSON array
          csv rows jsonl | [{"name":"Ann"},\\n {"name":"Bo"}]           | a JSON array
          csv rows       | ["a","b"]                                    | a JSON array
          csv rows       | [1, 2, 3]                                    | a JSON array
          csv rows       | []                                           | a JSON array
          csv            | {"name":"Ann"}\\n{"name":"Bo"}               | JSON Lines
          csv            | {"items":[{"name":"Ann"}]}                   | JSON Lines
          csv rows jsonl | {\\n  "name": "Ann"\\n}                      | JSON that spans several lines
          jsonl          | name,city\\nAnn,Rome                         | CSV
          jsonl          | "name";"city"\\n"Ann";"Rome"                 | CSV
          jsonl          | name\\tcity\\nAnn\\tRome                     | CSV
          csv rows jsonl | <!DOCTYPE html>\\n<html>\\n<p>Sign in</p>    | HTML
          csv rows jsonl | \\n<HTML lang="en"><body>502</body></HTML>   | HTML
          csv rows jsonl | <table>\\n<tr><td>Ann</td></tr>\\n</table>   | HTML
          csv rows jsonl | <?xml version="1.0"?>\\n<a>\\n<b/>\\n</a>    | XML
          csv rows jsonl | <people>\\n<person>Ann</person>\\n</people>  | XML
          csv rows jsonl | <Error><Code>Denied</Code></Error>           | XML
          csv rows jsonl | ---\\n- name: Ann\\n- name: Bo               | YAML
          csv rows jsonl | {\\rtf1\\ansi Ann}                           | RTF
          """)
  void aReaderSaysWhichFormatItWasGiven(String readers, String text, String format) {
    for (String reader : readers.split(" ")) {
      for (byte[] bytes :
          List.of(unescaped(text).getBytes(UTF_8), unescaped(text).getBytes(UTF_16))) {
        assertThatThrownBy(() -> rows(reader, bytes), "%s took it", reader)
            .isInstanceOf(BadInputException.class)
            .hasMessageStartingWith("f: this is " + format);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "504b0304, .xlsx", "504b0506, zip", "1f8b08, gzip", "255044462d, PDF",
    "425a6839314159265359, bzip2", "fd377a585a00, xz", "28b52ffd, Zstandard", "377abcaf271c, 7z",
    "504152311504, Parquet"
  })
  void everyReaderNamesABinaryFormat(String start, String format) {
    READERS
        .keySet()
        .forEach(
            reader ->
                assertThatThrownBy(() -> rows(reader, HexFormat.of().parseHex(start + "0001")))
                    .hasMessageContainingAll("this is not text", format));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [id],[name]\\n1,Ann
          [1] code,name\\n1,Ann
          {id},name\\n1,Ann
          <ticker>,<date>\\nA,20270301
          <ticker>\\nABC
          <id>,note\\n1,<b>bold</b>
          [ ],task\\nx,wash
          [2027]\\n5
          PAR1,PAR2\\n1,2
          """)
  void aHeaderThatOnlyStartsLikeAnotherFormatIsCsv(String text) throws IOException {
    assertThat(csv(unescaped(text))).hasSize(1);
  }

  @Test
  void jsonLinesMayHoldArraysAndLinesMayHoldAnyText() throws IOException {
    assertThat(rows("jsonl", "[1,2]\n[{\"a\":3}]\n".getBytes(UTF_8))).hasSize(2);
    assertThat(rows("lines", "<html>\n[{\"a\":3}]\n".getBytes(UTF_8))).hasSize(2);
    assertThatThrownBy(() -> rows("jsonl", "{\"a\":1,\n{\"a\":2}\n".getBytes(UTF_8)))
        .hasMessageStartingWith("f:1: ");
  }
}
