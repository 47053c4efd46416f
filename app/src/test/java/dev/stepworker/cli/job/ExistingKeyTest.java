package dev.stepworker.cli.job;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExistingKeyTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("workflows/sync.yaml", "steps: [{name: only, run: 'true'}]");
    cli.write("events/paid.yaml", "fields: {n: {type: int, default: 1}}");
  }

  @ParameterizedTest
  @CsvSource({"enqueue, sync", "emit, paid"})
  void jsonSaysWhetherSomethingWasCreated(String verb, String name) {
    assertThat(Json.parseObject(cli.call(verb, name, "--key", "k", "--json")))
        .isEqualTo(Map.of("id", 1L, "created", true));
    assertThat(Json.parseObject(cli.call(verb, name, "--key", "k", "--json")))
        .isEqualTo(Map.of("id", 1L, "created", false));
    assertThat(Json.parseObject(cli.call(verb, name, "--json")))
        .isEqualTo(Map.of("id", 2L, "created", true));
  }

  @ParameterizedTest
  @CsvSource({"enqueue, sync, Job 1", "emit, paid, Event 1"})
  void onlyATerminalGetsANote(String verb, String name, String holder) {
    cli.terminal = true;
    assertThat(cli.expect(0, verb, name, "--key", "k").err()).isEmpty();
    Console.Result again = cli.expect(0, verb, name, "--key", "k");
    assertThat(again.out()).isEqualTo("1\n");
    assertThat(again.err()).contains(holder + " already has this key");
    cli.terminal = false;
    assertThat(cli.expect(0, verb, name, "--key", "k")).isEqualTo(new Console.Result(0, "1\n", ""));
  }
}
