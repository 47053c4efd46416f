package dev.stepworker.internal.engine.step;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.Problem;
import dev.stepworker.support.EngineTestBase;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** An option that its step makes no use of gets the same warning in YAML and in Java. */
class StepOptionsTest extends EngineTestBase {
  static Stream<Arguments> idleOptions() {
    Step sleep = Step.sleep("a", "1h");
    Step wait = Step.waitFor("a", "job.done", null, null);
    Step log = Step.uses("a", "log", Map.of("message", "hi"));
    Duration minute = Duration.ofMinutes(1);
    return Stream.of(
        Arguments.of("sleep: 1h", "timeout: 1m", sleep.timeout(minute)),
        Arguments.of("sleep: 1h", "give-up-after: 1m", sleep.giveUpAfter(minute)),
        Arguments.of("sleep: 1h", "env: {A: b}", sleep.env("A", "b")),
        Arguments.of("wait-for: {event: job.done}", "dir: x", wait.dir("x")),
        Arguments.of("wait-for: {event: job.done}", "breaker: 5", wait.breaker(5)),
        Arguments.of("uses: log, with: {message: hi}", "shell: sh", log.shell("sh")),
        Arguments.of("uses: log, with: {message: hi}", "env: {A: b}", log.env("A", "b")));
  }

  @ParameterizedTest
  @MethodSource("idleOptions")
  void anOptionWithoutEffectIsNamed(String body, String option, Step step) {
    String steps = "[{name: a, " + body + ", " + option + "}]";
    write("workflows/file.yaml", "steps: " + steps);
    write("rules/file.yaml", "{on: job.failed, then: " + steps + "}");
    define("java", step);
    plugin(registry -> registry.preset(Rule.named("java").on("job.failed").then(step)));
    assertThat(worker().check())
        .hasSize(4)
        .allMatch(Problem::warning)
        .allMatch(
            each -> each.message().contains("'" + option.split(":", 2)[0] + "' has no effect"));
    enqueue("file");
    enqueue("java");
    assertThat(tick().turns()).isEqualTo(2);
  }

  @Test
  void whatOnlyOneOfThemCanSayIsNamedToo() {
    write("workflows/file.yaml", "steps: [{name: a, sleep: 1h, long: false}]");
    define(
        "java",
        Step.forEach("a", Source.list(List.of(1)), (job, item) -> {})
            .onError(OnError.CONTINUE)
            .maxFailed(1)
            .onError(OnError.STOP));
    assertThat(worker().check())
        .map(Problem::message)
        .satisfiesExactlyInAnyOrder(
            message -> assertThat(message).contains("'long' has no effect"),
            message -> assertThat(message).contains("'max-failed' has no effect"));
  }

  @Test
  void aLoopsCommandUsesTheOptionsOfScripts() {
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: a, for-each: {command: ls}, shell: sh, env: {A: b}, dir: ., uses: log, with: {message: hi}}
        """);
    assertThat(worker().check()).isEmpty();
  }
}
