package dev.stepworker.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The real launcher and the real command agree on the note. */
class IdleTicksIT {
  @RegisterExtension final ProcessHome home = new ProcessHome();

  @Test
  void ticksStartNoJavaUntilThereIsWork() {
    home.write("workflows/w.yaml", "steps: [{name: a, run: 'true'}]");
    assertThat(tickStartsJava()).isTrue();
    home.until(() -> !tickStartsJava());

    long id = home.enqueue("w");
    assertThat(tickStartsJava()).isTrue();
    assertThat(home.job(id)).containsEntry("state", "done");
  }

  private boolean tickStartsJava() {
    ProcessHome.Result result =
        home.shell("WORKER_JAVA_OPTS=-showversion \"$0\" run-next").finish();
    assertThat(result.code()).as(result.err()).isZero();
    return !result.err().isEmpty();
  }
}
