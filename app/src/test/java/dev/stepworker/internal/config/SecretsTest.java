package dev.stepworker.internal.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.IntRange;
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
