package dev.stepworker.internal.home.settings;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.home.Home;
import dev.stepworker.internal.home.InHome;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class SecretsFileTest extends InHome {
  static Stream<Arguments> plainValues() {
    return Stream.of(
        Arguments.of("'hunter2' # staging", "hunter2"),
        Arguments.of("\"hunter2 # kept\"\t# it's staging", "hunter2 # kept"),
        Arguments.of("'' # none yet", ""),
        Arguments.of("'it's-hunter2'", "it's-hunter2"),
        Arguments.of("'it's-hunter2' # staging", "it's-hunter2"),
        Arguments.of("hunter#2", "hunter#2"),
        Arguments.of("#hunter2", "#hunter2"),
        Arguments.of("$2b$10$hunter2\\n", "$2b$10$hunter2\\n"),
        Arguments.of("'${HOST}\\n # hunter2'", "${HOST}\\n # hunter2"),
        Arguments.of("\"one \r\n\r\n  # two\r\nB=3\" # a key", "one \n\n  # two\nB=3"),
        Arguments.of("'\n{\"a\": 1}\n'", "\n{\"a\": 1}\n"));
  }

  @ParameterizedTest
  @MethodSource("plainValues")
  void aValueIsReadWithoutAWarning(String written, String value) throws IOException {
    write("secrets.env", "A=" + written + "\nZ=last\n");
    assertThat(problems()).isEmpty();
    assertThat(open().secrets().values()).isEqualTo(Map.of("A", value, "Z", "last"));
  }

  static Stream<Arguments> habitsOfOtherTools() {
    return Stream.of(
        Arguments.of("hunter2 # staging", "hunter2 # staging", "comment"),
        Arguments.of(" # hunter2", "# hunter2", "comment"),
        Arguments.of("\"hunter2\" # was \"old\"", "hunter2\" # was \"old", "comment"),
        Arguments.of("hunter2@${DOMAIN}", "hunter2@${DOMAIN}", "not expanded"),
        Arguments.of("\"hunter2@$HOST/x\"", "hunter2@$HOST/x", "not expanded"),
        Arguments.of("$(cat hunter2)", "$(cat hunter2)", "not expanded"),
        Arguments.of("`cat hunter2`", "`cat hunter2`", "not expanded"),
        Arguments.of("\"hunter2\\nmore\"", "hunter2\\nmore", "backslash"),
        Arguments.of("\"hunter2\\\"s\"", "hunter2\\\"s", "backslash"),
        Arguments.of("'hunter2'\\''s'", "hunter2'\\''s", "backslash"),
        Arguments.of("“hunter2”", "“hunter2”", "curly"),
        Arguments.of("hunter2\u00a0", "hunter2\u00a0", "invisible"));
  }

  @ParameterizedTest
  @MethodSource("habitsOfOtherTools")
  void whatOtherToolsWouldInterpretStaysInTheValueWithAWarning(
      String written, String value, String cause) throws IOException {
    write("secrets.env", "HOST=db\nA=" + written + "\n");
    assertThat(open().secrets().get("A")).isEqualTo(value);
    assertThat(problems())
        .singleElement()
        .asString()
        .startsWith("secrets.env:2:1: warning: ")
        .contains(cause)
        .doesNotContain("hunter2");
  }

  @Test
  void aForgottenQuoteDoesNotSwallowTheNextSecret() throws IOException {
    write("secrets.env", "A=\"hunter2\nB=\"hunter3\"\nC='hunter4' x\n");
    assertThat(Home.check(dir))
        .noneMatch(Problem::warning)
        .map(Problem::line)
        .containsExactly(1, 3);
  }
}
