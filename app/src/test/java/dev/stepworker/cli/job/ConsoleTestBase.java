package dev.stepworker.cli.job;

import dev.stepworker.cli.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A home whose workflow {@code w} makes one attempt at each step. */
abstract class ConsoleTestBase {
  @TempDir Path home;
  Console cli;

  @BeforeEach
  void openConsole() {
    cli = new Console(home);
    cli.env.put("COLUMNS", "300");
  }

  void workflow(String yaml) throws IOException {
    cli.write("workflows/w.yaml", "retry: {max-attempts: 1}\n" + yaml);
  }

  /** Runs a command that must give this exit code, and gives all that it printed. */
  String say(int code, String command) {
    Console.Result result = cli.expect(code, command.split(" "));
    return result.out() + result.err();
  }

  /** What the scripts have appended to the file {@code trace}. */
  List<String> trace() throws IOException {
    return Files.readAllLines(home.resolve("trace"));
  }
}
