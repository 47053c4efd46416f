package dev.stepworker.internal.value;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;

class TextsTest {
  @Test
  void longTextIsCutAtACharacterWithinItsBytes() {
    assertThat(Texts.clean("😀".repeat(100), 16)).isEqualTo("😀😀 [cut]");
    assertThat(Texts.clean("😀".repeat(4), 16)).isEqualTo("😀".repeat(4));
  }

  @Test
  void controlCharactersBecomeSpaces() {
    assertThat(Texts.line("a\0b\033c\nd\n", 80)).isEqualTo("a b c d");
  }

  @Test
  void onlyANearNameIsSuggested() {
    assertThat(Names.didYouMean("rnu", List.of("if", "run"))).contains("'run'");
    assertThat(Names.choices("banana", List.of("if", "run"))).isEqualTo(": use one of if, run");
  }
}
