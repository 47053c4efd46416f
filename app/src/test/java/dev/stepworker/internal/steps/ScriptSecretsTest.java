package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Step;
import dev.stepworker.model.Problem;
import dev.stepworker.support.EngineTestBase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real shells print secrets in their own quotings, and the log must show none. */
class ScriptSecretsTest extends EngineTestBase {
  private static final String ANY_SHELL =
      """
      set -x
      test -n "$PASS"
      copy="before $PASS"
      echo $PASS
      set +x
      export -p | sed -n '/ PASS=/,/hunter22/p'
      set | sed -n '/^PASS=/,/hunter22/p'
      """;
  private static final String BASH =
      """
      printf '%q\\n' "$PASS"
      declare -p PASS
      (LC_ALL=C; printf '%q\\n' "$PASS")
      set -x
      [[ $PASS == "$PASS" ]]
      : "${PASS@Q}"
      """;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "it's-hunter22",
        "a b\"c$d\\e!`f` (hunter22)",
        "tab\there'\u0001\u001b\u007f-hunter22",
        "grüße'😀-hunter22",
        "''lead''-hunter22'",
        " two  spaces hunter22 "
      })
  void aSecretIsMaskedHoweverTheShellQuotesIt(String secret) {
    write("secrets.env", "PASS='" + secret + "'\n");
    define(
        "w",
        Step.script("bash", ANY_SHELL + BASH),
        Step.script("dash", ANY_SHELL).shell("dash"),
        Step.script("fail", "printf '%q' \"$PASS\"; exit 1"));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("pending fail");
    assertThat(log(id).replace("\\", "")).contains("***").doesNotContain("hunter22");
    assertThat(job(id).error()).contains("***").doesNotContain("hunter22");
  }

  @Test
  void aSecretOfSeveralLinesIsMaskedWholeAndLineByLine() {
    write("secrets.env", "PASS=\"-----BEGIN-----\nMIIEvQIBADANBg\nit's\nkqhkiG9hunter22\"\n");
    define("w", Step.script("s", ANY_SHELL + BASH + "sed 's/^/> /' <<< \"$PASS\""));
    long id = enqueue("w");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id).replace("\\", "")).contains("> ***").doesNotContain("hunter22", "MIIE");
  }

  @Test
  void aQuotedSecretThatArrivesInPiecesIsMasked() {
    write("secrets.env", "PASS=it's-hunter22\n");
    define(
        "w",
        Step.script(
            "s",
            """
            printf %s "start it'\\\\"
            until [ -e go ]; do sleep 0.02; done
            echo "''s-hunter22 end"
            """));
    long id = enqueue("w");
    var tick = tickInBackground();
    until(() -> log(id).contains("start"));
    write("go", "");
    tick.join();
    assertThat(log(id)).contains("start *** end");
  }

  @Test
  void checkWarnsOfACommentThatBecomesPartOfASecret() {
    write("secrets.env", "TOKEN=abc123 # staging\n");
    assertThat(worker().check())
        .singleElement()
        .matches(Problem::warning)
        .asString()
        .startsWith("secrets.env:1:")
        .doesNotContain("abc123", "staging");
  }
}
