package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ShellsTest {
  @Test
  void pipefailIsAskedOfTheShell() {
    assertThat(Shells.hasPipefail("bash")).isTrue();
    assertThat(Shells.hasPipefail("false")).isFalse();
    assertThat(Shells.hasPipefail("no-such-shell")).isFalse();
  }

  @Test
  void namedShellGetsStrictFlagsUnlessItHasItsOwn() {
    assertThat(Shells.command("bash")).containsExactly("bash", "-euo", "pipefail");
    assertThat(Shells.command("bash -x")).containsExactly("bash", "-x");
    assertThat(Shells.command("python3")).containsExactly("python3");
  }
}
