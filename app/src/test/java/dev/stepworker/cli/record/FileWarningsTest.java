package dev.stepworker.cli.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FileWarningsTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("records/stock.yaml", "fields: {name: string, count: int}");
    cli.write("workflows/any.yaml", "steps: [{name: only, run: 'true'}]");
    cli.write("events/counted.yaml", "fields: {name: string, count: int}");
  }

  private String loopLog(String reader, String content) throws IOException {
    cli.write("data", content);
    cli.write(
        "workflows/loop.yaml",
        "steps: [{name: each, for-each: {" + reader + ": data}, uses: log, with: {message: x}}]");
    return cli.call("run", "loop");
  }

  private String warnings(String input, String... command) {
    cli.input = input;
    return cli.expect(0, command).err();
  }

  private String importWarnings(String input) {
    return warnings(input, "records", "stock", "import", "-");
  }

  @Test
  void theLogNamesTheColumnsThatALoopTook() throws IOException {
    assertThat(loopLog("csv", "DE\nAT\nCH\n")).contains("line 1 is the header, with the column de");
    assertThat(loopLog("csv", "Stock list\n\nFirst Name,Count\nAnn,3\n"))
        .contains("line 3 is the header, with the columns first_name, count")
        .doesNotContain("warning");
  }

  @Test
  void aHeaderThatLooksLikeItsRowsGetsAWarning() throws IOException {
    assertThat(loopLog("csv", "AB-100\nAB-200\nCD-31\n")).contains("warning: ", "'AB-100'");
    assertThat(warnings("DE\nAT\nCH\n", "enqueue", "any", "--file", "-"))
        .contains("warning: standard input:1: ", "'DE'", "add a header");
    assertThat(warnings("DE\nAT\nCH\n", "enqueue", "any", "--file", "-", "--header-row", "1"))
        .isEmpty();
    assertThat(warnings("code\nAT\nCH\n", "enqueue", "any", "--file", "-")).isEmpty();
    assertThat(warnings("name\nanna\nbert\n", "enqueue", "any", "--file", "-")).isEmpty();
  }

  @Test
  void aSingleRowThatWasTakenAsTheHeaderGetsAWarning() {
    assertThat(importWarnings("bolts,many\n")).contains("no row follows", "bolts, many");
    assertThat(importWarnings("Name,Count\n")).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Total,7", "TOTAL:,9", "Grand Total,7", "Summe,7", "Итого,7", "Total (2),7"})
  void aLikelyTotalRowGetsAWarning(String last) throws IOException {
    String file = "name,count\nbolts,3\nnuts,4\n" + last + "\n\n";
    assertThat(importWarnings(file)).contains("warning: standard input:4: ", "looks like a total");
    assertThat(cli.call("records", "stock", "count")).isEqualTo("3\n");
    assertThat(warnings(file, "enqueue", "any", "--file", "-")).containsOnlyOnce("a total");
    assertThat(warnings(file, "emit", "counted", "--file", "-")).containsOnlyOnce("a total");
    assertThat(loopLog("csv", file)).contains("looks like a total");
  }

  @Test
  void aSumWithoutALabelGetsAWarningAndATotalAboveANoteToo() {
    String[] enqueue = {"enqueue", "any", "--file", "-"};
    assertThat(warnings("name,count\nbolts,3\nnuts,4\n,7\n", enqueue))
        .contains(":4: ", "looks like a total");
    assertThat(warnings("name,count\nbolts,3\nnuts,4\nTotal,7\nSource: the shop,\n", enqueue))
        .contains(":4: ", "looks like a total");
  }

  @Test
  void aRowThatBelongsToAHeaderGetsAWarning() {
    String[] enqueue = {"enqueue", "any", "--file", "-"};
    assertThat(warnings("name,count\nbolts,3\nName,Count\nnuts,4\nname,count\n", enqueue))
        .containsOnlyOnce("warning")
        .contains(":3: ", "repeats the header");
    assertThat(warnings("name,weight\n,(kg)\nbolts,3\n", enqueue))
        .contains(":2: ", "part of the header");
    assertThat(warnings("|name|count|\n|:---|----:|\n|bolts|3|\n", enqueue))
        .contains(":2: ", "part of the header");
    assertThat(warnings("name,count\nname,3\n(none),(4)\n", enqueue)).isEmpty();
    assertThat(warnings("list,loss\n[1],(4)\n", enqueue)).isEmpty();
  }

  @Test
  void rowsThatOnlyResembleATotalGetNoWarning() {
    assertThat(importWarnings("name,count\nbolts,3\nnuts,4\nscrews,7\n")).isEmpty();
    assertThat(importWarnings("name,count\nbolts,3\nTotal Recall,3\n")).isEmpty();
    assertThat(importWarnings("name,count\nTotal,3\nShell,4\n")).isEmpty();
  }

  @Test
  void aLoopSaysWhenItsOneLineOrItsLinesAreAnotherFormat() throws IOException {
    assertThat(loopLog("jsonl", "[{\"a\":1},{\"a\":2}]\n")).contains("warning: ", "a JSON array");
    assertThat(loopLog("lines", "<!DOCTYPE html>\n<p>Sign in</p>\n")).contains("warning: ", "HTML");
    assertThat(loopLog("lines", "a,b\nc,d\n")).doesNotContain("warning");
    assertThat(loopLog("jsonl", "[1]\n[2]\n")).doesNotContain("warning");
  }
}
