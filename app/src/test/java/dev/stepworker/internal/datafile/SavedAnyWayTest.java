package dev.stepworker.internal.datafile;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.FileFormat;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class SavedAnyWayTest {
  private static final List<String> KEYS = List.of("first_name", "city", "note");

  @Provide
  Arbitrary<List<List<String>>> tables() {
    return Arbitraries.of(
            "Ada", "José", "Größe", "1,5", "007", " ", ",", ";", "\t", "|", "\"", "\n", "#", "\\")
        .list()
        .ofMaxSize(4)
        .map(pieces -> String.join(" ", pieces))
        .list()
        .ofSize(KEYS.size())
        .filter(row -> !String.join("", row).isBlank())
        .list()
        .ofMinSize(1)
        .ofMaxSize(8);
  }

  @Property(seed = "17", tries = 1000)
  void aTableReadsBackHoweverItWasSaved(
      @ForAll("tables") List<List<String>> table, @ForAll Random random) throws IOException {
    String separator = pick(random, ",", ";", "\t");
    String padding = separator.repeat(random.nextInt(3));
    String blank = pick(random, "", separator.repeat(2)) + padding + "\n";
    String charset = pick(random, "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "windows-1252");
    boolean quoteAll = random.nextBoolean();
    StringBuilder text =
        new StringBuilder(charset.startsWith("UTF") ? pick(random, "", "\uFEFF") : "");
    text.append(pick(random, "", "sep=" + separator + "\n"));
    text.append(pick(random, "", blank, "Our customers\n" + blank, "Customers" + blank + blank));
    text.append(String.join(separator, pick(random, "first_name", " First Name"), "CITY", "note "));
    text.append(padding).append('\n');
    List<Row> expected = new ArrayList<>();
    for (List<String> row : table) {
      text.append(pick(random, "", "", blank));
      long line = 1 + text.chars().filter(c -> c == '\n').count();
      expected.add(
          new Row(
              line,
              Map.of(KEYS.get(0), row.get(0), KEYS.get(1), row.get(1), KEYS.get(2), row.get(2))));
      text.append(
          row.stream()
              .map(cell -> quoted(cell, separator, quoteAll))
              .collect(Collectors.joining(separator)));
      text.append(padding).append('\n');
    }
    String saved =
        text.toString().replace("\n", pick(random, "\n", "\r\n", "\r")) + pick(random, "", "\032");
    assertThat(Samples.read(DataFile::rows, saved.getBytes(charset), FileFormat.detect()))
        .as(saved)
        .isEqualTo(expected);
  }

  private static String quoted(String cell, String separator, boolean always) {
    boolean needed = always || Stream.of(separator, "\"", "\n").anyMatch(cell::contains);
    return needed ? '"' + cell.replace("\"", "\"\"") + '"' : cell;
  }

  private static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
