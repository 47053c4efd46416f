package dev.stepworker.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NotifyCommandTest {
  private static final String STEPS = "\nsteps: [{name: a, run: 'true'}]";

  @TempDir Path home;

  @Test
  void saysWhetherEachChannelTookTheSample() throws IOException {
    Console cli = new Console(home);
    assertThat(cli.expect(2, "notify", "test").err()).contains("no channel");
    cli.write("worker.yaml", "notify: {run: 'true'}");
    cli.write("workflows/w.yaml", "notify: {run: 'echo no pager; false'}" + STEPS);
    cli.write("workflows/off.yaml", "notify: false" + STEPS);

    assertThat(cli.expect(0, "notify", "test").out()).isEqualTo("run: sent\n");
    assertThat(cli.expect(1, "notify", "test", "w").out())
        .isEqualTo("run: failed: exit 1: no pager\n");
    assertThat(Json.parse(cli.expect(0, "notify", "test", "--json").out()))
        .isEqualTo(Json.parse("[{\"channel\": \"run\", \"error\": null}]"));
    assertThat(cli.expect(2, "notify", "test", "off").err()).contains("sends no alerts");
    assertThat(cli.expect(2, "notify", "tset").err()).contains("notify test");
  }

  @Test
  void statusListsSentMessagesOnlyWhenAskedTo() throws IOException {
    Console cli = new Console(home);
    cli.write("worker.yaml", "notify: {on: done, run: 'true'}");
    cli.write("workflows/w.yaml", STEPS);
    for (int i = 0; i < 3; i++) {
      cli.call("run", "w");
    }
    assertThat(cli.call("status", "--since", "1d"))
        .contains("6 done", "3 sent alerts")
        .doesNotContain("run: w", "The newest");
    assertThat(cli.call("status", "--limit", "2"))
        .containsPattern("\n5 +done .*\n3 +done .*\nThe newest 4 of 6");
    assertThat(cli.call("status", "--tag", "notify")).contains("run: w: job 5 is done");
    assertThat(cli.call("status", "--json")).contains("run: w: job 5 is done");

    cli.write("worker.yaml", "notify: {on: done, run: 'false'}");
    cli.call("run", "w");
    assertThat(cli.call("status")).contains("run: w: job 7 is done");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
"""
{on: failed}                             | there is no channel
true                                     | names no channel
{}                                       | names no channel
{webhook: ''}                            | there is no channel
{mail: ann@example.com}                  | needs a mail server
{mail: 'a@example.com, b@example.com'}   | not one mail address
{webhook: chat.example.com/hook}         | must be an http:// or https:// URL
{webhook: '${{ secrets.BAD }}'}          | must be an http:// or https:// URL
{webhook: '${{ data.url }}'}             | data
{run: 'echo ${{ data.x }}'}              | not allowed in a script
{run: page, on: [failing, broke]}        | 'broke' is not an option
{run: page, on: []}                      | notify: false
{run: page, after-failures: 0}           | at least 1
{run: page, webhok: x}                   | webhook
""")
  void checkNamesTheMistakeInEitherFile(String notify, String error) throws IOException {
    Console cli = new Console(home);
    cli.write("secrets.env", "BAD=ftp://k3y");
    for (String file : List.of("workflows/w.yaml", "worker.yaml")) {
      cli.write("workflows/w.yaml", STEPS);
      cli.write(file, "notify: " + notify + (file.equals("worker.yaml") ? "" : STEPS));
      Console.Result result = cli.expect(1, "check");
      assertThat(result.out() + result.err()).contains(file + ":1:", error).doesNotContain("k3y");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
url: example.com/worker                                      | must be an http://
url: https://me:pw@example.com                               | cannot hold a login
{mail: {host: localhost}, notify: {mail: ann@example.com}}   | needs a sender
""")
  void checkNamesMistakesInTheOtherSettings(String settings, String error) throws IOException {
    Console cli = new Console(home);
    cli.write("worker.yaml", settings);
    Console.Result result = cli.expect(1, "check");
    assertThat(result.out() + result.err()).contains(error);
  }
}
