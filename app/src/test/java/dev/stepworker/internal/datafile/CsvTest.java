package dev.stepworker.internal.datafile;

import static dev.stepworker.internal.datafile.Samples.csv;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.FileFormat;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class CsvTest {
  private static final FileFormat DETECT = FileFormat.detect();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "first_name,price\nAda,\"1,5\"\nBo,\n",
        "first_name,price\r\nAda,\"1,5\"\r\nBo,",
        "first_name,price\rAda,\"1,5\"\rBo,\r\032",
        "first_name,price\r\r\nAda,\"1,5\"\r\r\nBo,\r\r\n",
        "\uFEFF First  Name ;PRICE\nAda;1,5\nBo;\n",
        "First-Name\tPrice\nAda\t1,5\nBo\t\n",
        "\"first_name\";\"price\"\n\"Ada\";\"1,5\"\n\"Bo\";\"\"\n",
        "first_name, price\nAda, \"1,5\"\nBo, \n",
        "sep=;\nfirst_name;price\nAda;1,5\nBo;\n",
        "\"sep=:\"\nfirst_name:price\nAda:1,5\nBo:\n",
        "\n;;;\nfirst_name;price;;\n\nAda;1,5;;\n;;;\n \nBo;;;\n;;;\n",
        "first_name;price\nAda;1,5;\nBo;;\n",
        ";first_name;price\n;Ada;1,5\n;Bo;\n",
        "Prices\nfirst_name;price\nAda;1,5\nBo;\n",
        "Prices, March 2027\nfirst_name;price\nAda;1,5\nBo;\n",
        "Our prices,\nAs of today,\n,\nfirst_name,price\nAda,\"1,5\"\nBo,\n",
      })
  void readsTheSameRowsHoweverTheFileWasSaved(String text) throws IOException {
    assertThat(csv(text))
        .containsExactly(
            Map.of("first_name", "Ada", "price", "1,5"), Map.of("first_name", "Bo", "price", ""));
  }

  @Test
  void keepsCellsAsWrittenAndCountsTheirLines() throws IOException {
    byte[] bytes = "a, b\r\n 007 ,\"x\r\n\"\"y\"\"\rz\"\r\n\r\n#1,5\" \\n\r\n".getBytes(UTF_8);
    assertThat(Samples.read(DataFile::csv, bytes, DETECT))
        .containsExactly(
            new Row(2, Map.of("a", " 007 ", "b", "x\n\"y\"\nz")),
            new Row(6, Map.of("a", "#1", "b", "5\" \\n")));
  }

  @Test
  void skipsNotesThatAreNarrowerThanTheTable() throws IOException {
    assertThat(csv("Sales, March\n\na,b,c\n1,2,3\n"))
        .containsExactly(Map.of("a", "1", "b", "2", "c", "3"));
  }

  @Test
  void dropsASpaceThatFollowsMostSeparators() throws IOException {
    assertThat(csv("a, b, c\n1,\" x, y\", 2\n3, z, 4\n"))
        .containsExactly(
            Map.of("a", "1", "b", " x, y", "c", "2"), Map.of("a", "3", "b", "z", "c", "4"));
  }

  @Test
  void readsOneColumn() throws IOException {
    assertThat(csv("note\na; b\nc\n")).containsExactly(Map.of("note", "a; b"), Map.of("note", "c"));
    assertThat(csv("note;;\na;;\n")).containsExactly(Map.of("note", "a"));
  }

  @Test
  void hasNoRowsWithoutData() throws IOException {
    assertThat(csv("")).isEmpty();
    assertThat(csv("\n,,\n")).isEmpty();
    assertThat(csv("a;b\n")).isEmpty();
  }

  static String[][] refused() {
    return new String[][] {
      {"a,b\n1,2\n3\n", "f:3: the row has 1 cell"},
      {"a,b\n1,2\n3,4,5\n", "f:3: the row has 3 cells"},
      {"a,b\n1,2\n3,4,\n", "f:3: the row has 3 cells"},
      {"a,b\n1,2,\n3,4\n", "f:3: the row has 2 cells"},
      {"a,b\n1,2\n3,\"4\n5,6\n", "f:3: a quote that opens"},
      {"a;b\n\"1\"x;2\n", "f:2: text follows"},
      {"\"a\", \"b\"\n1,2\n", "f:1: a space stands before"},
      {"Name,name \n1,2\n", "f:1: two columns are named 'name'"},
      {"a,,c\n1,2,3\n", "f:2: column 2 holds '2'"},
      {"a;b,c\n1;2,3\n", "f:1: cannot tell whether ',' or ';'"},
      {"1,Ada\n2,Bo\n", "f:1: '1' looks like a value"},
      {"Price\n1,5\n2,5\n", "f:2: '1' looks like a value"},
      {"Name\nLovelace, Ada\nHopper, Grace\n", "f:1: cannot tell whether the header"},
      {"Name,\nAda,\nBo,late\nCy,\n", "f:1: cannot tell whether the header"},
      {"People\n\nname\nAda\n", "f:1: cannot tell whether the header"},
      {"Sales, March 2027\nname,city\nAda,Rome\n", "f:1: cannot tell whether the header"},
      {"a,b\n1,2\n3," + "x".repeat(1 << 20), "f:3: the row is over the limit of 1 MiB"},
      {"a,b\n1,\"" + "x\n".repeat(1 << 20), "f:2: the row is over the limit of 1 MiB"},
    };
  }

  @ParameterizedTest(name = "{1}")
  @MethodSource("refused")
  void refusesWhatItWouldHaveToGuess(String text, String message) {
    assertThatThrownBy(() -> csv(text))
        .isInstanceOf(BadInputException.class)
        .hasMessageStartingWith(message);
  }

  @Test
  void optionsSettleWhatIsAmbiguous() throws IOException {
    assertThat(csv("a;b,c\n1;2,3\n", DETECT.separator(";")))
        .containsExactly(Map.of("a", "1", "b,c", "2,3"));
    assertThat(csv("Price\n1,5\n", DETECT.separator("tab")))
        .containsExactly(Map.of("price", "1,5"));
    assertThat(csv("\"People\n\nname\nAda\n", DETECT.headerRow(3)))
        .containsExactly(Map.of("name", "Ada"));
    assertThatThrownBy(() -> csv("a\n1\n", DETECT.headerRow(9)))
        .hasMessageStartingWith("f:9: this line is blank");
  }

  @Test
  void refusesBadOptions() {
    assertThatThrownBy(() -> DETECT.separator(";;")).hasMessageContaining("one character");
    assertThatThrownBy(() -> DETECT.encoding("klingon")).hasMessageContaining("unknown encoding");
    assertThatThrownBy(() -> DETECT.headerRow(0)).hasMessageContaining("at least 1");
    assertThatThrownBy(() -> DETECT.dateOrder("ymd")).hasMessageContaining("dmy or mdy");
    assertThatThrownBy(() -> DETECT.decimal(";")).hasMessageContaining("'.' or ','");
  }
}
