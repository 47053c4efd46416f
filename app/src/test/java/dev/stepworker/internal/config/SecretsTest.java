package dev.stepworker.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

class SecretsTest {
  @Test
  void aSecretThatContainsAnotherIsMaskedWhole() {
    Secrets secrets = new Secrets(Map.of("A", "hunter", "B", "hunter2000", "SHORT", "on"));
    assertThat(secrets.mask("hunter2000 on hunter")).isEqualTo("*** on ***");
  }

  @Test
  void aMissingSecretNamesANearOne() {
    assertThatThrownBy(() -> new Secrets(Map.of("TOKEN", "x")).get("TOKNE"))
        .hasMessageContaining("did you mean 'TOKEN'");
  }

  @Test
  void secretsThatOverlapAreBothMasked() {
    Secrets secrets = new Secrets(Map.of("A", "user-ab", "B", "ab-hunter22"));
    assertThat(secrets.mask("<user-ab-hunter22>")).isEqualTo("<***>");
  }

  @Test
  void aSecretIsMaskedWhenItsFirstCharacterIsEscapedToo() {
    Secrets secrets = new Secrets(Map.of("A", "é/ cde", "B", "😀bcd"));
    assertThat(secrets.mask("%C3%A9%2f+cde \\u00E9\\/ cde \\303\\251/\\ cde 😀bcd %F0%9F%98%80bcd"))
        .isEqualTo("*** *** *** *** ***");
  }

  @Property(seed = "18", tries = 3000)
  void maskingQuotedTextInPiecesEqualsMaskingAtOnce(
      @ForAll @Size(max = 14) List<@IntRange(max = 8) Integer> choices,
      @ForAll @IntRange(max = 30) int arrived) {
    List<String> parts = List.of("a", "a'", "'", "\\", "b", "%61", "\\047", "$", "ab");
    String text = choices.stream().map(parts::get).collect(Collectors.joining());
    Secrets secrets = new Secrets(Map.of("A", "a'ab", "B", "\\aba"));
    int settled = secrets.settledLength(text.substring(0, Math.min(arrived, text.length())));
    assertThat(secrets.mask(text.substring(0, settled)) + secrets.mask(text.substring(settled)))
        .isEqualTo(secrets.mask(text));
  }

  @Property(seed = "17", tries = 500)
  void maskingInPiecesEqualsMaskingAtOnce(
      @ForAll @CharRange(from = 'a', to = 'b') @StringLength(max = 40) String text,
      @ForAll @IntRange(max = 40) int arrived) {
    Secrets secrets = new Secrets(Map.of("A", "abab", "B", "bbaab"));
    int settled = secrets.settledLength(text.substring(0, Math.min(arrived, text.length())));
    assertThat(secrets.mask(text.substring(0, settled)) + secrets.mask(text.substring(settled)))
        .isEqualTo(secrets.mask(text));
  }
}
