package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import dev.stepworker.support.ProcessHome;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("any-database")
class UrgentAfterDeathIT extends FaultTestBase {
  @Test
  void jobOfHigherPriorityGoesBeforeThoseThatWereRunningAtADeath() {
    scripts("slow", "echo slow >> trace; " + HOLD);
    scripts("urgent", "echo urgent >> trace");
    scripts("ordinary", "echo ordinary >> trace");
    enqueue("slow");
    enqueue("slow");
    ProcessHome.Running first = home.start("run-next");
    home.until(() -> trace().size() == 2);
    kill(first);
    enqueue("ordinary");
    long urgent = worker().enqueue(NewJob.of("urgent").priority(1000));

    ProcessHome.Running second = home.start("run-next");
    home.until(() -> trace().stream().filter("slow"::equals).count() == 3);

    assertThat(position(urgent)).isEqualTo("done");
    release();
    assertThat(second.finish().code()).isZero();
    assertThat(trace()).containsExactly("slow", "slow", "urgent", "slow", "slow", "ordinary");
  }
}
