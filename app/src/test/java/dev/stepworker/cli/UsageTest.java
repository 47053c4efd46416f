package dev.stepworker.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UsageTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir.resolve("home"));
    cli.write("workflows/greet.yaml", "steps: [{name: say, run: echo hello}]");
  }

  @Test
  void everyCommandIsListedAndHasHelp() {
    String help = cli.call("--help");
    for (String command : Parsers.COMMANDS) {
      assertThat(help).contains("  " + command + " ");
      assertThat(cli.call(command, "--help"))
          .startsWith("Usage: worker " + command)
          .contains("--home");
      assertThat(cli.call("help", command)).startsWith("Usage: worker " + command);
    }
    assertThat(cli.expect(2).err()).isEqualTo(help);
  }

  @Test
  void aNearMissGetsASuggestion() {
    assertThat(cli.refusal("statsu")).contains("did you mean 'status'");
    assertThat(cli.refusal("status", "--jsno")).contains("did you mean '--json'");
    assertThat(cli.refusal("status", "--state", "faild")).contains("did you mean 'failed'");
    assertThat(cli.refusal("status", "--workflow", "gret")).contains("did you mean 'greet'");
    assertThat(cli.refusal("run-next", "--workflow", "gret")).contains("did you mean 'greet'");
    assertThat(cli.refusal("enqueue", "gret")).contains("did you mean 'greet'");
  }

  @Test
  void wrongValuesAreNamed() {
    assertThat(cli.refusal("abort", "seven")).contains("'seven' is not a whole number");
    assertThat(cli.refusal("abort")).contains("ID");
    assertThat(cli.refusal("status", "99")).contains("99");
    assertThat(cli.refusal("logs", "99")).contains("99");
    assertThat(cli.refusal("run-next", "--budget", "soon")).contains("--budget", "30s");
    assertThat(cli.refusal("run-next", "--parallel", "99999999999")).contains("out of range");
    assertThat(cli.refusal("enqueue", "greet", "name")).contains("name=value");
    assertThat(cli.refusal("enqueue", "greet", "a=1", "a=2")).contains("twice");
    assertThat(cli.refusal("enqueue", "greet", "--data", "[1]")).contains("--data", "object");
    assertThat(cli.refusal("enqueue", "greet", "--file", "missing.jsonl"))
        .contains("missing.jsonl");
    assertThat(cli.refusal("enqueue", "greet", "--at", "2030-01-01", "--delay", "1h"))
        .contains("not both");
    assertThat(cli.refusal("run")).contains("--job");
    assertThat(cli.refusal("run", "greet", "--job", "1")).contains("--job");
    assertThat(cli.refusal("status", "--within", "1h")).contains("--check");
    assertThat(cli.refusal("--home", "", "status")).contains("--home is empty");
    assertThat(cli.call("status")).contains("No jobs yet");
  }

  @Test
  void theHomeComesFromTheOptionThenTheVariableThenTheUsersFolder() {
    cli.env.put("HOME", dir.toString());
    cli.call("--home", dir.resolve("before").toString(), "init");
    cli.call("init", "--home=~/after");
    cli.env.remove("WORKER_HOME");
    cli.call("init");
    for (String home : List.of("before", "after", ".worker")) {
      assertThat(dir.resolve(home).resolve("worker.yaml")).content().contains("/usr/bin:/bin");
    }
    assertThat(cli.home.resolve("worker.yaml")).doesNotExist();
  }

  @Test
  void theDatabaseOptionWinsOverTheVariable() {
    cli.env.put("WORKER_DB", dir.resolve("variable.db").toString());
    assertThat(cli.call("enqueue", "greet")).isEqualTo("1\n");
    assertThat(cli.call("--db", dir.resolve("option.db").toString(), "enqueue", "greet"))
        .isEqualTo("1\n");
    assertThat(cli.call("enqueue", "greet", "--db", dir.resolve("variable.db").toString()))
        .isEqualTo("2\n");
  }

  @Test
  void secretsAreMaskedInErrors() throws IOException {
    cli.write("secrets.env", "TOKEN=hunter2-token\n");
    assertThat(cli.refusal("enqueue", "greet", "hunter2-token"))
        .contains("***")
        .doesNotContain("hunter2");
  }

  @Test
  void suggestedCommandsNameTheSameHome() {
    assertThat(cli.call("init", "--home", dir + "/100% it's"))
        .contains("--home '" + dir + "/100% it'\\''s' cron install");
  }
}
