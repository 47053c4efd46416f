package dev.stepworker.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a new user gets wrong, and what the worker then says. */
class MistakesTest {
  @TempDir Path dir;
  Console cli;

  @BeforeEach
  void makeHome() throws IOException {
    cli = new Console(dir);
    cli.write(
        "workflows/say.yaml", "retry: {max-attempts: 1}\nsteps: [{name: say, run: echo $WORD}]");
  }

  @Test
  void brokenSettingsDoNotHideABrokenWorkflow() throws IOException {
    cli.write("worker.yaml", "paralel: 2");
    cli.write("workflows/bad.yaml", "steps: [{name: a, uses: logg}]");
    assertThat(cli.expect(1, "check").out())
        .containsSubsequence("worker.yaml:1:1", "workflows/bad.yaml:1:")
        .hasLineCount(2);
  }

  @Test
  void aFileInPlaceOfAWorkflowGetsItsName() {
    assertThat(cli.refusal("enqueue", "workflows/say.yaml")).contains("did you mean 'say'");
    assertThat(cli.refusal("run", "./elsewhere.yml")).contains("without folder or ending");
  }

  @Test
  void anInputWrittenAsAnOptionGetsItsSpelling() {
    assertThat(cli.refusal("enqueue", "say", "--greeting", "hi")).contains("name=value");
    assertThat(cli.refusal("run", "say", "--greeting=hi")).contains("name=value");
    assertThat(cli.refusal("status", "--greeting")).doesNotContain("name=value");
  }

  @Test
  void aPatternInPlaceOfAFolderPointsToGlob() throws IOException {
    cli.write("workflows/each.yaml", "steps: [{name: a, for-each: {files: '*.jpg'}, run: echo}]");
    assertThat(cli.expect(1, "run", "each").err()).contains("'glob' the pattern");
  }

  @Test
  void aShellsComplaintComesWithoutTheScriptsPath() {
    cli.expect(1, "run", "say");
    assertThat(cli.job(1).get("error"))
        .asString()
        .contains(": script: ", "WORD")
        .doesNotContain(dir.toString());
  }

  @Test
  void aGlobThatMatchesNothingSaysSoInTheLog() throws IOException {
    cli.write(
        "workflows/each.yaml",
        "steps: [{name: a, for-each: {files: workflows, glob: '*.jpg'}, run: echo}]");
    assertThat(cli.call("run", "each")).contains("step a has no items");
  }
}
