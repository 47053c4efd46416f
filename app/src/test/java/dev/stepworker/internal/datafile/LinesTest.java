package dev.stepworker.internal.datafile;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.FileFormat;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinesTest {
  private static List<Row> read(Samples.Opener opener, String text) throws IOException {
    return Samples.read(opener, text.getBytes(UTF_8), FileFormat.detect());
  }

  @Test
  void givesLinesThatAreNotBlankWithTheirNumbers() throws IOException {
    assertThat(read(DataFile::lines, "\uFEFF a \r\n\t\r\nb\rc\032"))
        .containsExactly(new Row(1, " a "), new Row(3, "b"), new Row(4, "c"));
  }

  @Test
  void givesAnyJsonValueAndNamesABrokenLine() throws IOException {
    assertThat(read(DataFile::jsonLines, "1\n\nnull\n"))
        .containsExactly(new Row(1, 1L), new Row(3, null));
    assertThatThrownBy(() -> read(DataFile::jsonLines, "{}\n{\n"))
        .hasMessageStartingWith("f:2: not valid JSON");
  }

  @Test
  void tellsJsonLinesFromCsv() throws IOException {
    assertThat(read(DataFile::rows, "\n {\"A\":1}")).containsExactly(new Row(2, Map.of("A", 1L)));
    assertThat(read(DataFile::rows, "A\n1")).containsExactly(new Row(2, Map.of("a", "1")));
    assertThatThrownBy(() -> read(DataFile::rows, "[\n{}]")).hasMessageContaining("JSON array");
  }

  @Test
  void limitsALineInBytes() throws IOException {
    String most = "é".repeat(1 << 19);
    assertThat(read(DataFile::lines, most)).hasSize(1);
    assertThatThrownBy(() -> read(DataFile::lines, "a\nx" + most))
        .hasMessageStartingWith("f:2: the row is over the limit of 1 MiB");
  }

  @Test
  void refusesWhatIsNoFile(@TempDir Path folder) {
    assertThatThrownBy(() -> DataFile.lines(folder, "f", FileFormat.detect(), RowLimit.ITEM))
        .hasMessageContaining("not a regular file");
    assertThatThrownBy(
            () -> DataFile.lines(folder.resolve("x"), "f", FileFormat.detect(), RowLimit.ITEM))
        .hasMessageContaining("no such file");
  }
}
