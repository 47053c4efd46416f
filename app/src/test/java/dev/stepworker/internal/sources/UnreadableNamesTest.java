package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.OnError;
import dev.stepworker.api.Source;
import dev.stepworker.model.Control;
import org.junit.jupiter.api.Test;

class UnreadableNamesTest extends LoopTestBase {
  @Test
  void aNameThatIsNotUtf8StaysFailedWhenFailedItemsRunAgain() throws Exception {
    write("in/z", "");
    Process touch =
        new ProcessBuilder("sh", "-c", ": > \"in/$(printf 'caf\\351')\"")
            .directory(home.toFile())
            .start();
    assertThat(touch.waitFor()).isZero();
    long id = run(tracing(Source.files("in")).onError(OnError.CONTINUE)).id();
    for (int pass = 0; pass < 2; pass++) {
      assertThat(control(id, new Control.RestartFailedItems(null)).changed()).containsExactly(id);
      tick();
      assertThat(trace).containsExactly(home + "/in/z");
      assertThat(job(id).progress().failed()).isOne();
    }
  }
}
