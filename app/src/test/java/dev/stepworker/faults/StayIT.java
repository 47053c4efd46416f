package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.internal.supervise.StayingNote;
import dev.stepworker.internal.supervise.StayingRole;
import dev.stepworker.support.ProcessHome.Result;
import dev.stepworker.support.ProcessHome.Running;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** How real {@code run-next --stay} processes take over from each other. */
class StayIT extends FaultTestBase {
  private static final Result SILENCE = new Result(0, "", "");

  @Test
  void aSignalledProcessMakesWayBeforeItsLastCallEnds() {
    scripts("held", "echo held >> trace; " + HOLD);
    long job = enqueue("held");
    Running first = tickUntil("held", "--stay");
    assertThat(home.tick("--stay")).isEqualTo(SILENCE);
    assertThat(holder().map(StayingNote::pid)).contains(first.process().pid());
    first.signal("TERM");
    home.until(() -> holder().isEmpty());
    assertThat(position(job)).isEqualTo("running s1");
    release();
    assertThat(first.finish()).isEqualTo(SILENCE);
    assertThat(position(job)).isEqualTo("done");
  }

  @Test
  void aProcessThatRunsACrashedJobAloneIsRelievedByTheNext() {
    scripts("held", "echo held >> trace; " + HOLD);
    scripts("quick", "echo quick >> trace");
    long job = enqueue("held");
    kill(tickUntil("held", "--stay"));
    assertThat(holder()).isEmpty();

    Running second = home.start("run-next", "--stay");
    home.until(() -> trace().size() == 2 && holder().isEmpty());
    long quick = enqueue("quick");
    assertThat(home.expect(0, "why", quick).out())
        .contains("job " + job + " runs alone after its worker died", "run-next");
    Running third = tickUntil("quick", "--stay");
    release();
    Result relieved = second.finish();
    assertThat(relieved.code()).isZero();
    assertThat(relieved.out() + relieved.err())
        .contains("job " + job + " runs alone")
        .hasLineCount(1);
    assertThat(position(job)).isEqualTo("done");
    assertThat(holder().map(StayingNote::pid)).contains(third.process().pid());
  }

  /** A shell of that name stands for the daemon. */
  @Test
  void cronIsRecognisedAndAStuckCallEndsTheProcess() throws IOException {
    home.write(
        "plugins/Stuck.java",
        """
        import dev.stepworker.api.*;

        public final class Stuck implements Plugin {
          public void register(Registry registry) {
            registry.add(Workflow.named("stuck").step(Step.instant("hang", job -> {
              new java.util.concurrent.Semaphore(0).acquireUninterruptibly();
            }).timeout(java.time.Duration.ofMillis(100))).build());
          }
        }
        """);
    Files.createSymbolicLink(home.dir().resolve("cron"), Path.of("/bin/sh"));
    enqueue("stuck");
    Running cron = home.shell("\"$WORKER_HOME/cron\" -c '\"$0\" run-next --stay; exit $?' \"$0\"");
    home.until(() -> holder().filter(StayingNote::underCron).isPresent());
    assertThat(cron.finish().code()).isZero();
  }

  private Optional<StayingNote> holder() {
    return new StayingRole(home.dir()).holder();
  }
}
