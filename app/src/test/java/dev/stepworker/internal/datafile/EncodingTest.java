package dev.stepworker.internal.datafile;

import static dev.stepworker.internal.datafile.Samples.csv;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.FileFormat;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingTest {
  private static final FileFormat DETECT = FileFormat.detect();

  private static byte[] file(String cell, String charset) {
    return ("id;name\r\n1;" + cell + "\r\n").getBytes(Charset.forName(charset));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsUnicodeWithAndWithoutAMark(String charset) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      assertThat(csv((mark + "name\nZoë 上一 😀\n").getBytes(charset), DETECT))
          .containsExactly(Map.of("name", "Zoë 上一 😀"));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Jürgen Größe MÜLLER „Straße“",
        "créée à Noël, l’œuvre «\u00a0été\u00a0» aujourd’hui où",
        "¿Muñoz? García 1º nº",
        "São João informações ciência",
        "Søren Ærø Åsa Hämäläinen päättää",
        "città più perché dell’anno",
        "€5 £3 20°C 4 m² 2 m³ ½ µm ©2027 Acme™ § 3",
        "don’t “quote”—or – O’Brien…",
        "Þórður Guðmundsson",
        "Škoda Miloš"
      })
  void readsWesternTextWithoutBeingTold(String text) throws IOException {
    assertThat(csv(file(text, "windows-1252"), DETECT))
        .containsExactly(Map.of("id", "1", "name", text));
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1251,Иван",
    "windows-1251,да",
    "KOI8-R,Москва",
    "windows-1253,Αθήνα",
    "windows-1250,Łódź",
    "windows-1250,Gdańsk",
    "windows-1250,Dvořák",
    "windows-1250,Győr",
    "windows-1250,Petrović",
    "windows-1250,Michał",
    "windows-1254,Yılmaz",
    "Shift_JIS,山田",
    "Shift_JIS,東京",
    "GBK,北京",
    "MacRoman,café",
    "MacRoman,Köln",
    "MacRoman,Müller",
    "MacRoman,García",
    "MacRoman,Muñoz",
    "IBM850,José",
    "IBM850,Müller"
  })
  void asksForAnyOtherCodePage(String charset, String text) throws IOException {
    byte[] bytes = file(text, charset);
    assertThatThrownBy(() -> csv(bytes, DETECT))
        .hasMessageStartingWith("f:2: ")
        .hasMessageContaining("set encoding");
    assertThat(csv(bytes, DETECT.encoding(charset)))
        .containsExactly(Map.of("id", "1", "name", text));
  }

  @Test
  void decidesFromTheWholeFile() throws IOException {
    String plain = "name\n" + "Ada\n".repeat(50_000);
    assertThat(csv((plain + "José\n").getBytes("windows-1252"), DETECT))
        .last()
        .isEqualTo(Map.of("name", "José"));
    byte[] mixed = (plain + "JosÃ©\nJosé\n").getBytes("windows-1252");
    assertThatThrownBy(() -> csv(mixed, DETECT)).hasMessageStartingWith("f:50002: ");
  }

  @Test
  void refusesBytesThatTheGivenEncodingLacks() {
    assertThatThrownBy(() -> csv(file("José", "windows-1252"), DETECT.encoding("utf-8")))
        .hasMessageStartingWith("f:2: this is not UTF-8 text");
  }

  @Test
  void namesWhatIsNotText() {
    assertThatThrownBy(() -> csv("PK\003\004\024\0")).hasMessageContaining(".xlsx");
    assertThatThrownBy(() -> csv("a,b\n1,\0\n")).hasMessageStartingWith("f:2: this is binary data");
  }
}
