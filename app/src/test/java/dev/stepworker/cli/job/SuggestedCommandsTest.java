package dev.stepworker.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.Console;
import dev.stepworker.internal.value.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the commands that messages suggest, as a shell reads them, on a home given by --home. */
class SuggestedCommandsTest {
  private static final Pattern SUGGESTION =
      Pattern.compile("(?m)To clear: (worker .*)$|: (worker [^;)\\n]*)|'(worker [^']*)'");

  @TempDir Path dir;
  private Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir.resolve("home"));
    cli.env.put("WORKER_HOME", dir.resolve("another").toString());
    cli.write("workflows/ok.yaml", "steps: [{name: a, run: 'true'}]");
    cli.write("workflows/bad.yaml", "steps: [{name: a, run: 'false', retry: {max-attempts: 1}}]");
  }

  private String say(String... args) {
    List<String> all = new ArrayList<>(List.of("--home", cli.home.toString()));
    all.addAll(List.of(args));
    Console.Result result = cli.run(all.toArray(String[]::new));
    return result.out() + result.err();
  }

  /** Runs each command in the message, which must succeed, and gives their verbs. */
  private List<String> follow(String message) throws IOException {
    List<String> verbs = new ArrayList<>();
    Matcher found = SUGGESTION.matcher(message);
    for (String command :
        found
            .results()
            .map(each -> each.group(each.group(1) != null ? 1 : each.group(2) != null ? 2 : 3))
            .distinct()
            .toList()) {
      Process shell = new ProcessBuilder("/bin/sh", "-c", "printf '%s\\0' " + command).start();
      List<String> words =
          List.of(new String(shell.getInputStream().readAllBytes(), UTF_8).split("\0"));
      assertThat(words.subList(1, 3)).as(message).containsExactly("--home", cli.home.toString());
      cli.expect(0, words.subList(1, words.size()).toArray(String[]::new));
      verbs.add(words.get(3));
    }
    return verbs;
  }

  private void waiting(String fields, String condition, String data) throws IOException {
    cli.write("events/decided.yaml", "fields: " + fields);
    cli.write(
        "workflows/w.yaml",
        "steps: [{name: a, wait-for: {event: decided, if: " + Json.write(condition) + "}}]");
    say("enqueue", "w", "--data", data);
    say("run-next");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {ticket: int}                        | event.ticket == data.t              | {"t": 5}
          {ticket: string}                     | event.ticket == data.t              | {"t": "it's $HOME; *"}
          {ticket: string}                     | event.ticket == data.t              | {"t": "two\\nlines"}
          {ticket: json}                       | event.ticket.id == data.t           | {"t": "5"}
          {ticket: int, ok: bool, by: string}  | event.ticket == data.t && event.ok  | {"t": 5}
          {kind: {options: [a, b]}}            | event.kind != 'c'                   | {}
          """)
  void whyGivesTheEventThatEndsAWait(String fields, String condition, String data)
      throws IOException {
    waiting(fields, condition, data);
    String why = say("why", "1");
    assertThat(why).contains(condition);
    assertThat(follow(why)).containsExactly("emit");
    say("run-next");
    assertThat(say("status", "1", "--json")).contains("\"done\"");
  }

  @Test
  void whyGivesNoEventThatWouldNotEndTheWait() throws IOException {
    waiting("{total: int}", "event.total > data.t", "{\"t\": 500}");
    String why = say("why", "1");
    assertThat(why).contains("event.total > data.t");
    assertThat(follow(why)).isEmpty();
  }

  @Test
  void whyClearsWhatHoldsAJob() throws IOException {
    say("enqueue", "bad");
    say("enqueue", "ok", "--after", "1");
    say("enqueue", "ok", "--paused");
    say("enqueue", "ok", "--delay", "1h");
    assertThat(follow(say("run-next"))).containsExactly("logs");
    assertThat(follow(say("why", "2"))).containsExactly("resume");
    assertThat(follow(say("why", "3"))).containsExactly("resume");
    assertThat(follow(say("why", "4"))).containsExactly("set");
    assertThat(follow(say("why", "4"))).containsExactly("run-next");
  }

  @Test
  void whyDoesNotSuggestAResumeThatAKeyForbids() throws IOException {
    say("enqueue", "bad", "--key", "k");
    say("enqueue", "ok", "--after", "1");
    say("run-next");
    say("enqueue", "bad", "--key", "k", "--paused");
    String why = say("why", "2");
    assertThat(follow(why)).isEmpty();
    assertThat(why).contains("held by job 3");
  }

  @Test
  void refusalsSuggestWhatWorks() throws IOException {
    say("run", "ok");
    assertThat(follow(say("resume", "1"))).containsExactly("restart");
    assertThat(follow(say("why", "9"))).containsExactly("status");
    assertThat(follow(say("events", "9"))).containsExactly("events");
  }

  @Test
  void theCheckSuggestsAReplayOnlyForARuleThatCanFire() throws IOException {
    cli.write("events/e.yaml", "label: E");
    cli.write("rules/r.yaml", "{on: e, then: [{uses: nothing}]}");
    say("emit", "e");
    say("run-next");
    cli.write("rules/r.yaml", "{on: e, then: [{run: 'true'}]}");
    say("rules", "disable", "r");
    assertThat(follow(say("status", "--check"))).containsExactly("rules", "events");
    cli.write("rules/r.yaml", "{on: e, then: [{uses: nothing}]}");
    say("emit", "e");
    say("run-next");
    Files.delete(cli.home.resolve("rules/r.yaml"));
    assertThat(follow(say("status", "--check"))).isEmpty();
  }
}
