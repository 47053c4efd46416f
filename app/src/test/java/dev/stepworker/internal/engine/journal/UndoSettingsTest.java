package dev.stepworker.internal.engine.journal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Retry;
import dev.stepworker.api.Step;
import dev.stepworker.support.EngineTestBase;
import org.junit.jupiter.api.Test;

/** An undo runs with its step's dir, env and shell, unless it has its own. */
class UndoSettingsTest extends EngineTestBase {
  private void failWith(String step) {
    write("sub/.keep", "");
    write("other/.keep", "");
    write("workflows/w.yaml", "retry: {max-attempts: 1}\nsteps:\n" + step);
    worker().run(enqueue("w"));
  }

  @Test
  void anUndoInheritsWhatItDoesNotSet() {
    failWith(
        """
        - name: a
          dir: sub
          env: {A: step, B: step}
          shell: env VIA=shell sh
          run: 'false'
          undo: {env: {B: own}, run: 'echo "${A-} $B ${VIA-}" > seen'}
        """);
    assertThat(lines("sub/seen")).containsExactly("step own shell");
  }

  @Test
  void itsOwnDirAndProgramComeFirst() {
    failWith(
        """
        - name: a
          dir: sub
          shell: 'false'
          run: x
          undo: {dir: other, run: "#!/bin/sh\\necho ran > seen"}
        """);
    assertThat(lines("other/seen")).containsExactly("ran");
  }

  @Test
  void aLoopsUndoGetsNoValueThatNeedsTheItem() {
    failWith(
        """
        - name: a
          for-each: {list: [sub]}
          dir: ${{ item }}
          env: {A: '${{ item }}', B: item}
          run: 'false'
          undo: {run: 'echo "${A-unset} ${B-}" > seen'}
        """);
    assertThat(lines("seen")).containsExactly("unset item");
  }

  @Test
  void inJavaTheOrderOfTheOptionsDoesNotMatter() {
    write("sub/.keep", "");
    define(
        "w",
        Step.script("a", "false")
            .undo(Step.script("back", "echo \"${A-}\" > seen"))
            .retry(Retry.defaults().maxAttempts(1))
            .env("A", "step")
            .dir("sub"));
    worker().run(enqueue("w"));
    assertThat(lines("sub/seen")).containsExactly("step");
  }
}
