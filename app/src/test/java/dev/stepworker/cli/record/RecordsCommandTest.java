package dev.stepworker.cli.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.FileFormat;
import dev.stepworker.cli.Console;
import dev.stepworker.internal.datafile.DataFile;
import dev.stepworker.internal.datafile.Row;
import dev.stepworker.internal.datafile.RowLimit;
import dev.stepworker.internal.datafile.Rows;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RecordsCommandTest {
  private static final String FIELDS =
      "fields: {text: {type: string, required: false}, n: {type: number, required: false}, meta:"
          + " {type: json, required: false}, tags: {type: list<string>, required: false}, at:"
          + " {type: time, required: false}, up: {type: note, required: false}}";

  @TempDir Path dir;
  private Console cli;

  @BeforeEach
  void declare() throws IOException {
    cli = new Console(dir);
    cli.write("records/note.yaml", FIELDS);
  }

  @Test
  void recordsAreSavedShownCountedAndDeleted() {
    assertThat(cli.call("records")).contains("note", "text, n, meta");
    assertThat(cli.call("records", "note")).isEqualTo("No records.\n");
    assertThat(cli.call("records", "note", "save", "text=a\u001b[2J", "n=1.10")).isEqualTo("1\n");
    assertThat(cli.call("records", "note", "save", "--data", "{\"meta\": [1]}", "text=b"))
        .isEqualTo("2\n");
    assertThat(cli.call("records", "note", "list"))
        .contains("1.10", "[1]")
        .doesNotContain("\u001b");
    assertThat(cli.call("records", "note", "count", "n=1.1")).isEqualTo("1\n");
    assertThat(cli.call("records", "note", "get", "2")).contains("text  b");
    assertThat(
            (List<?>)
                Json.parse(
                    cli.call(
                        "records",
                        "note",
                        "list",
                        "--json",
                        "--order",
                        "text",
                        "--descending",
                        "--limit",
                        "1")))
        .singleElement()
        .isEqualTo(Json.parse(cli.call("records", "note", "get", "2", "--json")));
    assertThat(cli.call("records", "note", "delete", "text=b", "--dry-run"))
        .isEqualTo("Would delete 1 record.\n");
    assertThat(cli.call("records", "note", "delete", "2")).isEqualTo("Deleted 1 record.\n");
    assertThat(cli.call("records", "note", "delete", "--all")).isEqualTo("Deleted 1 record.\n");
  }

  @Test
  void mistakesChangeNothing() {
    cli.call("records", "note", "save", "text=a");
    assertThat(cli.refusal("records", "nte", "list")).contains("did you mean 'note'");
    assertThat(cli.refusal("records", "note", "lst")).contains("did you mean 'list'");
    assertThat(cli.refusal("records", "note", "delete")).contains("--all");
    assertThat(cli.refusal("records", "note", "delete", "txt=a")).contains("did you mean 'text'");
    assertThat(cli.refusal("records", "note", "delete", "id=7")).contains("there is no note 7");
    assertThat(cli.refusal("records", "note", "save", "text=b", "--dry-run"))
        .contains("does not go with save");
    assertThat(cli.refusal("records", "note", "export", "n=x")).contains("'n'");
    assertThat(cli.refusal("records", "note", "delete", "1", "2")).contains("one record's id");
    assertThat(cli.refusal("records", "note", "delete", "id=2", "id=1"))
        .contains("one record's id");
    assertThat(cli.refusal("records", "note", "export", dir.toString())).contains("is a folder");
    assertThat(cli.refusal("records", "note", "export", dir.resolve("no/a.csv").toString()))
        .contains("there is no folder");
    assertThat(cli.call("records", "note", "count")).isEqualTo("1\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "text,n~a,1~b,x|:3: 'n'",
        "text,up~a,~b,9|:3: 'up': there is no note 9",
        "id,text~4,a~5,b~4,c|:4: 'id'",
        "txt,n~a,1|:2: ",
        "{\"n\":1}~{\"n\":true}|:2: 'n'"
      })
  void anImportIsAllOrNothingAndNamesTheLine(String rows, String words) {
    cli.input = rows.replace('~', '\n');
    assertThat(cli.refusal("records", "note", "import", "-"))
        .contains("standard input" + words, "nothing was imported");
    assertThat(cli.call("records", "note", "count")).isEqualTo("0\n");
    assertThat(cli.call("events", "--json")).doesNotContain("note.created");
  }

  @Test
  void anImportUpdatesByIdAndMayReferAhead() {
    cli.call("records", "note", "save", "text=old", "n=1");
    cli.input = "Notes\n\nID;Text;Up\n;free;2\n1;new;\n2;later;1\n";
    assertThat(cli.call("records", "note", "import", "-"))
        .isEqualTo("2 records created, 1 updated, 0 unchanged.\n");
    assertThat(cli.call("records", "note", "export").replace("\"", ""))
        .isEqualTo("id,text,n,meta,tags,at,up\n1,new,1,,,,\n2,later,,,,,1\n3,free,,,,,2\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"csv", "jsonl"})
  void anExportOpensAsNoFormulaAndImportsBackUnchanged(String format, @TempDir Path other)
      throws IOException {
    Random random = new Random(17);
    List<String> pieces =
        List.of(
            "=", "+", "-", "@", "'", "\"", ",", ";", "\t", "\n", "\r", " ", "\uFEFF", "\u001a",
            "\u00a0", "é", "😀", "1", "a", "\\", "＝");
    StringBuilder rows =
        new StringBuilder(
            "{\"n\": -1.10, \"meta\": -5, \"at\": \"2027-03-01T09:00:00.5Z\", \"tags\": [], \"up\":"
                + " 1}\n"
                + "{}\n");
    for (int row = 0; row < 1500; row++) {
      String text =
          Stream.generate(() -> pieces.get(random.nextInt(pieces.size())))
              .limit(random.nextInt(5))
              .collect(Collectors.joining());
      rows.append(Json.write(Map.of("text", text, "meta", text, "tags", List.of(text))))
          .append('\n');
    }
    cli.input = rows.toString();
    cli.call("records", "note", "import", "-", "--no-events");
    Path file = dir.resolve("out." + format);
    cli.call("records", "note", "export", file.toString());
    assertThat(Files.readString(file)).startsWith(format.equals("csv") ? "\"id\"" : "{");
    if (format.equals("csv")) {
      try (Rows cells = DataFile.csv(file, "", FileFormat.detect(), RowLimit.ITEM)) {
        for (Row row; (row = cells.next()) != null; ) {
          assertThat(Json.text(Json.object(row.value()).get("text")))
              .doesNotMatch("(?s)([\t\n]|\\s*[=+@-]).*");
        }
      }
    }
    Console second = new Console(other);
    second.write("records/note.yaml", FIELDS);
    second.call("records", "note", "import", file.toString());
    assertThat(second.call("records", "note", "list", "--json"))
        .isEqualTo(cli.call("records", "note", "list", "--json"));
    assertThat(cli.call("records", "note", "import", file.toString()))
        .isEqualTo("0 records created, 0 updated, 1502 unchanged.\n");
    assertThat(cli.call("events", "--json")).doesNotContain("note.");
  }
}
