package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class GlobTest {
  @Test
  void manyStarsOrChoicesDoNotHangOnANameThatAlmostMatches() {
    assertThat(new Glob("*a".repeat(20) + "*b").matches("a".repeat(200))).isFalse();
    assertThat(new Glob("**/".repeat(20) + "b").matches("a/".repeat(60) + "c")).isFalse();
    assertThat(new Glob("{,}".repeat(60) + "b").matches("")).isFalse();
  }

  @Test
  void aGlobOfOverAThousandCharactersIsRefused() {
    assertThat(new Glob("{".repeat(499) + "ab" + "}".repeat(499)).matches("ab")).isTrue();
    assertThat(new Glob("?".repeat(1000)).mayMatchBelow("a")).isFalse();
    assertThatThrownBy(() -> Glob.check("./".repeat(50_000) + "a"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("at most 1,000 characters");
  }

  @Test
  void aSetNeverMatchesTheSlash() {
    Glob spanning = new Glob("a[+-9]b");
    assertThat(Stream.of("a.b", "a/b", "a0b", "a:b").filter(spanning::matches))
        .containsExactly("a.b", "a0b");
    assertThat(Stream.of("a-b", "a/b", "axb", "ayb").filter(new Glob("a[!x-]b")::matches))
        .containsExactly("ayb");
  }

  @ParameterizedTest
  @ValueSource(strings = {"[z-a]", "[]", "[/]", "}{", "{a,{b}"})
  void aWrongBracketIsRefused(String glob) {
    assertThatThrownBy(() -> Glob.check(glob))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("has a wrong [ ] or { }");
  }
}
