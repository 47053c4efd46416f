package dev.stepworker.internal.home.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code check} says of the keys for going on after a failure. */
class StepOptionsCheckTest {
  @TempDir Path home;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          run: x | exit-codes: {done: [0, 2], fail: [2]} | exit code 2 is in both 'done' and 'fail'
          run: x | exit-codes: {done: [256]} | 256 is not an exit code
          run: x | exit-codes: {fail: [-1]} | -1 is not an exit code
          run: x | exit-codes: {done: []} | no exit code counts as success
          run: x | exit-codes: {fail: [0]} | no exit code counts as success
          run: x | exit-codes: {ok: [1]} | unknown key 'ok'
          run: x | exit-codes: [0, 24] | write it like {done:
          sleep: 1m | exit-codes: {done: [1]} | is for a step that has 'run'
          sleep: 1m | poll: 1m | a sleep makes no calls
          wait-for: {event: job.done} | poll: 1m | a wait-for makes no calls
          run: x | poll: 0s | longer than 0s
          wait-for: {event: job.done, timeout: none} | timeout: 1m | has a timeout too
          wait-for: {event: job.done, timeout: 1m} | timeout: none | has a timeout too
          run: x | retry-items: true | retry-items is for loops
          run: x; for-each: {list: [1]} | retry-items: true | needs 'on-error: continue'
          run: x; for-each: {list: [1]}; on-error: continue | retry: {delay: 1m} | warning: with 'on-error: continue'
          uses: http; with: {url: 'http://localhost'} | poll: 1m | warning: 'poll' has no effect
          approve: {prompt: Go} | poll: 1m | makes no calls
          run: x | ok-statuses: [404] | is for 'uses: http'
          uses: http; with: {url: 'http://localhost'} | ok-statuses: [40] | '40' is not the status
          uses: http | with: {url: 'http://localhost', ok-statuses: [600]} | '600' is not the status
          uses: http | with: {url: 'http://localhost', ok-statuses: 404} | list
          uses: http; with: {url: 'http://localhost', ok-statuses: [404]} | ok-statuses: [410] | under 'with' too
          """)
  void theProblemIsReportedAtItsKey(String step, String key, String message) throws IOException {
    Files.createDirectory(home.resolve("workflows"));
    Files.writeString(
        home.resolve("workflows/w.yaml"),
        "steps:\n- name: a\n  %s\n  %s\n".formatted(key, step.replace("; ", "\n  ")));
    assertThat(Worker.checkFiles(home))
        .singleElement()
        .satisfies(
            problem -> {
              assertThat(problem.toString()).startsWith("workflows/w.yaml:3:").contains(message);
              assertThat(problem.warning()).isEqualTo(message.startsWith("warning"));
            });
  }
}
