package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SubshellCheckTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo >tmp.$$",
        "echo ${$}",
        "echo $BASHPID",
        "echo ${_}",
        "echo ${!ITEM}",
        ". ./library",
        "if true; then . ./library; fi",
        "cd /\n  . ./library",
        "\\. ./library",
        "'.' ./library",
        "A=\"a b\" . ./library",
        "source library",
        "eval \"$ITEM\"",
        "$ITEM",
        "cd / && A='a b' \"${ITEM}\" x",
        "run() { \"$@\"; }",
        "$(cat next)",
        "trap 'rm x' EXIT",
        "exec true",
        "kill 0",
        "pgrep -c bash",
        "return",
        "echo $((ITEM + 1))",
        "echo $[ITEM]",
        "echo ${ITEM:1:2}",
        "echo ${names[ITEM]}",
        "set +e",
        "set -e +u",
        "set -o posix",
        "shopt -s failglob"
      })
  void aScriptThatCouldTellGetsItsOwnShell(String script) {
    assertThat(SubshellCheck.allowsText(script)).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo \"${ITEM-$1}\" >> done",
        "set -euo pipefail\ngzip -k \"$ITEM\"",
        "convert \"$ITEM\" \"${ITEM%.png}.jpg\"",
        "\"$WORKER_HOME/bin/send\" \"${ITEM_EMAIL:-nobody}\"",
        "[ -e \"$ITEM\" ] || cp \"in/$ITEM\" .",
        "size=$(wc -c <\"$ITEM\")\necho \"size=$size\" >>\"$WORKER_OUTPUT\""
      })
  void aPlainScriptMayShareAShell(String script) {
    assertThat(SubshellCheck.allowsText(script)).isTrue();
  }

  @Test
  void aVariableThatBashActsOnAtItsStartNeedsANewShell() {
    assertThat(SubshellCheck.allowsVariables(Map.of("ITEM", "x"))).isTrue();
    assertThat(SubshellCheck.allowsVariables(Map.of("BASH_ENV", "profile"))).isFalse();
  }
}
