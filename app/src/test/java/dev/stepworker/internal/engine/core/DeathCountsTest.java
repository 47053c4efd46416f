package dev.stepworker.internal.engine.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewEvent;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What ticks make of the activities that dead ones have left. SetAsideIT has the real deaths. */
class DeathCountsTest extends EngineTestBase {
  private long owners;

  @BeforeEach
  void declareRule() {
    write("events/hook.yaml", "label: Hook");
    write("rules/r.yaml", "{on: hook, then: [{uses: log, with: {message: hi}}]}");
  }

  private long emit() {
    return worker().emit(NewEvent.of("hook"));
  }

  /** Leaves what ticks on another machine would, each begun so long ago. */
  private void leave(int ticks, String subject, long event, Duration ago) throws SQLException {
    for (int i = 0; i < ticks; i++) {
      sql(
          "insert into activities values (%d, 'events', '%s', %d, 'far', 'far', '', %d)"
              .formatted(++owners, subject, event, clock.instant().minus(ago).toEpochMilli()));
    }
  }

  private List<String> verdicts(long event) {
    return worker().events().get(event).verdicts().stream().map(RuleVerdict::verdict).toList();
  }

  private List<String> troubles() {
    return worker().troubles(JobFilter.all(), Duration.ofDays(1));
  }

  @Test
  void ticksOnAnotherMachineCountAsDeadOnlyAfterALongSilence() throws SQLException {
    long busy = emit();
    long deadly = emit();
    leave(3, "event " + busy, busy, Duration.ofMinutes(1));
    leave(3, "event " + deadly, deadly, Duration.ofMinutes(6));
    tick();
    assertThat(verdicts(busy)).containsExactly("matched");
    assertThat(verdicts(deadly)).containsExactly("threw");
  }

  @Test
  void goingWellClearsTheDeaths() throws SQLException {
    long event = emit();
    leave(2, "rule r", event, Duration.ofMinutes(6));
    tick();
    assertThat(verdicts(event)).containsExactly("matched");
    assertThat(column("select subject from deaths union all select subject from activities"))
        .isEmpty();
  }

  @Test
  void aRuleThatIsSetAsideGetsItsEventsWhenItComesBack() throws SQLException {
    leave(4, "rule r", 99, Duration.ofMinutes(6));
    long event = emit();
    for (int minutes = 0; minutes < 50; minutes += 7) {
      tick();
      clock.advance(Duration.ofMinutes(6));
    }
    assertThat(notices).singleElement().asString().startsWith("rule r is set aside");
    assertThat(troubles()).isEqualTo(notices);
    assertThat(verdicts(event)).containsExactly("threw");

    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(verdicts(event)).containsExactly("matched");
    assertThat(troubles()).isEmpty();
  }

  @Test
  void anIdleTickStoresNoActivity() throws SQLException {
    emit();
    tick();
    sql("drop table activities");
    assertThat(tick().turns()).isZero();
  }
}
