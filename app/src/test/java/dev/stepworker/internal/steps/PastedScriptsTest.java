package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.api.Step;
import dev.stepworker.support.EngineTestBase;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A script from a file, a terminal or a web page runs, or its error says what to change. */
class PastedScriptsTest extends EngineTestBase {
  private long run(Step step) {
    define("w", step);
    long id = enqueue("w");
    tick();
    return id;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "# it's from Windows\r\nif true; then\r\n  echo ok > trace\r\nfi\r\n",
        "word=ok\r\necho $word > trace",
        "\uFEFF#!/bin/bash\necho ok > trace",
        "#!/bin/sh\n[[ -n ok ]] && echo ok > trace",
        "#!!! keep this step first\necho ok > trace",
        "#! nightly export\necho ok > trace",
        "#!/usr/local/bin/bash-5.2\necho ok > trace",
        "#!/usr/bin/env perl\nopen(my $f, '>', 'trace'); print $f \"ok\\n\";",
        "\uFEFF#! /usr/bin/awk -f\r\nBEGIN { print \"ok\" > \"trace\" }\r\n",
        "test \"$(printf 'a\r\nb' | wc -c)\" = 4 && echo ok > trace",
        "echo 'prix\u00a0: “5”' > /dev/null # prix\u00a0\n"
            + "cat > /dev/null <<END\n"
            + "“a”\n"
            + "END\n"
            + "echo ok > trace",
        "set +o pipefail\nseq 1000000 | head -1 > /dev/null\necho ok > trace"
      })
  void runsWithoutARemark(String script) {
    long id = run(Step.script("s", script));
    assertThat(job(id).error()).isNull();
    assertThat(home.resolve("trace")).content().isEqualTo("ok\n");
    assertThat(log(id)).doesNotContain("warning");
  }

  @ParameterizedTest
  @ValueSource(strings = {"/bin/mksh", "/usr/bin/env ksh93", "/bin/rbash"})
  void aScriptThatNamesARareShellRunsUnderBashWithAWarning(String shell) {
    long id = run(Step.script("s", "#!" + shell + "\necho ok > trace"));
    assertThat(lines("trace")).containsExactly("ok");
    assertThat(log(id)).contains("write shell: " + shell);
  }

  @Test
  void aByteOrderMarkThatWasPastedIntoAWorkflowFileIsPassedOver() {
    write("workflows/w.yaml", "steps:\r\n- name: s\r\n  run: |\r\n    \uFEFFecho ok > trace\r\n");
    enqueue("w");
    tick();
    assertThat(lines("trace")).containsExactly("ok");
  }

  static Stream<Arguments> failures() {
    String windows = "printf '%s\\r\\n' 'FIRST' 'set -o pipefail' > x; chmod +x x; ./x";
    return Stream.of(
        Arguments.of("seq 1000000 | head -1", "exit 141", "set +o pipefail"),
        Arguments.of("no-such-program", "exit 127", "PATH"),
        Arguments.of("echo true > x; ./x", "exit 126", "chmod +x"),
        Arguments.of("$ ls", "exit 127", "prompt"),
        Arguments.of("true\nls\u00a0-l", "line 2", "U+00A0"),
        Arguments.of("\u200bls", "line 1", "U+200B"),
        Arguments.of("ls “a b”", "line 1", "curly quote"),
        Arguments.of("ls –l", "line 1", "dash"),
        Arguments.of("true\ntrue\r\ntrue", "exit 127", "Windows line ends"),
        Arguments.of(windows.replace("FIRST", "#!/bin/bash"), "exit 12", "Windows line ends"),
        Arguments.of(windows.replace("FIRST", "#!/usr/bin/env bash"), "exit 127", "Windows line"),
        Arguments.of(windows.replace("FIRST", "# no program"), "exit 2", "Windows line ends"),
        Arguments.of("#!/usr/bin/no-such-program\nprint(1)", "no-such-program", "#! line"),
        Arguments.of("#!/bin/zsh\nsetopt extendedglob", "exit 127", "shell: /bin/zsh"));
  }

  @ParameterizedTest
  @MethodSource("failures")
  void theErrorSaysWhatToChange(String script, String cause, String advice) {
    assertThat(job(run(Step.script("s", script))).error()).contains(cause, advice);
  }

  @ParameterizedTest
  @ValueSource(strings = {"bash -c", "bash -e {0}", "no-such-shell"})
  void aShellThatCannotRunTheScriptIsBlamed(String shell) {
    assertThat(job(run(Step.script("s", "true").shell(shell))).error()).contains("'shell'");
  }

  @Test
  void aScriptsOwnExitCodeGetsNoAdvice() {
    assertThat(job(run(Step.script("s", "echo no rows; exit 127"))).error())
        .isEqualTo("exit 127: no rows");
  }

  @Test
  void aNonBreakingSpaceThatFailsNothingIsNamedInTheLog() {
    long id = run(Step.script("s", "touch a\u00a0b"));
    assertThat(position(id)).isEqualTo("done");
    assertThat(log(id)).contains("warning", "line 1", "U+00A0");
  }

  @Test
  void anotherUserInShellGetsAdviceThatWorks() {
    assumeTrue(System.getProperty("user.name").equals("root"), "only root may use runuser");
    define(
        "w",
        Step.script(
            "advised",
            """
            runuser -u nobody -- bash -euo pipefail <<'END' >> "$WORKER_OUTPUT"
            echo "who=$(id -un) in $WORKER_STEP"
            END
            """),
        Step.script("s", "id").shell("runuser -u nobody -- bash"));
    long id = enqueue("w");
    tick();
    assertThat(job(id).data()).containsEntry("who", "nobody in advised");
    assertThat(job(id).error()).contains("another user", "runuser -u NAME -- bash");
  }
}
