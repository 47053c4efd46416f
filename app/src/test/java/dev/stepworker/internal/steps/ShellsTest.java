package dev.stepworker.internal.steps;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

  @ParameterizedTest
  @CsvSource({",'',false", ",'\n',true", "sh,'',false", "sh,'\n',true"})
  void aScriptRunsOnlyOnceItsLineHasCome(
      String shell, String input, boolean runs, @TempDir Path dir) throws IOException {
    List<String> command = new ArrayList<>(Shells.commandAwaitingStart(shell, ": > ran"));
    command.add(Files.writeString(dir.resolve("script"), ": > ran").toString());
    new ProcessBuilder(command)
        .directory(dir.toFile())
        .redirectInput(Files.writeString(dir.resolve("input"), input).toFile())
        .start()
        .onExit()
        .join();
    assertThat(Files.exists(dir.resolve("ran"))).isEqualTo(runs);
  }

  @Test
  void aScriptThatAsksWhetherItIsSourcedIsNot(@TempDir Path dir) throws IOException {
    String script = "(return 0 2>/dev/null) || : > ran";
    List<String> command = new ArrayList<>(Shells.commandAwaitingStart(null, script));
    command.add(Files.writeString(dir.resolve("script"), script).toString());
    new ProcessBuilder(command)
        .directory(dir.toFile())
        .redirectInput(Files.writeString(dir.resolve("input"), "\n").toFile())
        .start()
        .onExit()
        .join();
    assertThat(dir.resolve("ran")).exists();
  }
}
