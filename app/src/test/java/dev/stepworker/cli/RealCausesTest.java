package dev.stepworker.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A message blames what is really wrong. In the tables, a tilde stands for a line break. */
class RealCausesTest {
  private static final String STEPS = "steps: [{name: a, uses: log, with: {message: hi}}]";

  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write("workflows/backup.yaml", "schedule: '0 2 * * *'\ntags: [nightly]\n" + STEPS);
    cli.write("workflows/plain.yaml", STEPS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '§',
      quoteCharacter = '`',
      textBlock =
          """
          status --sate failed § unknown option '--sate' (did you mean '--state'?) § ID
          logs --tail all 1 § unknown option '--tail' § ID
          status --dbb postgres://ann:hunter2@localhost/x § unknown option '--dbb' § hunter2
          status postgres://ann:hunter2@localhost/x § after its option § hunter2
          backup --forse § did you mean '--force' § missing
          logs -n 5 § unknown option '-n' § did you mean
          enqueue --prio 3 backup § did you mean '--priority' § name=value
          enqueue --workflow backup § give the WORKFLOW without --workflow § name=value
          why --job 1 § give the ID without --job § did you mean
          --json status § --json goes after the command § unknown
          status failed § --state failed § --workflow
          pause backup § --workflow backup § --state
          abort 1,2 § separate IDs with spaces § --workflow
          set 1 priority=5 § --priority 5 § --workflow
          run-next backup § --workflow backup § ID
          run 7 § --job 7 § add it
          set 1 --priority -5 --at § missing required parameter for option '--at' § unknown
          """)
  void onTheCommandLine(String line, String said, String notSaid) {
    assertThat(cli.refusal(line.split(" "))).contains(said).doesNotContain(notSaid);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '§',
      quoteCharacter = '`',
      textBlock =
          """
          priority: {a: 1} § expected a whole number, not a map § quotes
          concurrency: {limit: 2} § not a map § quotes
          priority: § has no value § ''
          title: {{ data.x }} § write an expression as ${{ § not a map
          title: [draft] § put it in quotes § number
          env: [A=1] § without a '-' or brackets § quotes
          step: 1 § unknown key 'step' § did you mean
          timeout: 5m § belongs in a step § use one of
          name: other § named after its file § use one of
          cron: '@daily' § belongs under 'schedule' § use one of
          """)
  void besideTheSteps(String line, String said, String notSaid) throws IOException {
    assertThat(check("workflows/w.yaml", line + "~" + STEPS))
        .contains(said)
        .doesNotContain(notSaid);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '§',
      quoteCharacter = '`',
      textBlock =
          """
          run: x~    timeout: {minutes: 5} § expected a duration such as 5m, not a map § quotes
          run: x~    long: [yes] § expected true or false, not a list § quotes
          run:~      - ls~      - pwd § after a '|' § quotes
          run: x~    runs: y § unknown key 'runs' § did you mean
          command: x § did you mean 'run' § use one of
          run: x~    max-attempts: 3 § belongs under 'retry' § use one of
          uses: log~    message: hi § put it under 'with' § use one of
          uses: log~    with: {message: a, messages: b} § no parameter 'messages' § did you mean
          run: x~  timeout: 5m § check the indentation § <block end>
          run: |~    echo hi~    ls § indent § simple key
          run: [ -f x ] && ls § whole value in quotes § anchor
          run: "$TOOL" --help § whole value in quotes § <scalar>
          run: x~    for-each: {files: d, glob: *.jpg} § whole value in quotes § alias
          run: "grep \\d x" § single quotes § d(100)
          run: x~  - name:b § a space after the colon § quotes
          """)
  void inAStep(String lines, String said, String notSaid) throws IOException {
    assertThat(check("workflows/w.yaml", "steps:~  - name: a~    " + lines))
        .contains(said)
        .doesNotContain(notSaid);
  }

  @Test
  void inTheSettings() throws IOException {
    assertThat(check("worker.yaml", "parallel: {n: 2}~budget: [1]~mail: {host: h, port: {a: 1}}"))
        .hasLineCount(3)
        .doesNotContain("quotes");
  }

  @Test
  void pausingOrAbortingSaysThatTheScheduleStillRuns() {
    String note = "The schedule of backup still runs";
    assertThat(cli.call("pause", "--workflow", "backup")).contains("No job matches.", note);
    assertThat(cli.call("abort", "--tag", "nightly")).contains(note);
    assertThat(cli.call("pause", "--workflow", "plain")).doesNotContain("schedule");
    assertThat(cli.call("resume", "--workflow", "backup")).doesNotContain("schedule");
    cli.call("enqueue", "backup");
    // A paused job holds its schedule up, and an aborted one does not.
    assertThat(cli.call("pause", "--workflow", "backup")).doesNotContain("schedule");
    assertThat(cli.call("pause", "--workflow", "backup")).doesNotContain("schedule");
    assertThat(cli.call("abort", "--workflow", "backup")).contains("Aborted job 1.", note);
  }

  private String check(String file, String content) throws IOException {
    cli.write(file, content.replace('~', '\n') + "\n");
    return cli.expect(1, "check").out();
  }
}
