package dev.stepworker.internal.engine.alert;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.Backfill;
import dev.stepworker.model.Control;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MessageTextTest extends AlertTestBase {
  @BeforeEach
  void keepTheText() {
    settings("{on: [failing, done, slow], run: 'printf %s \"$NOTIFY_TEXT\" > text'}");
  }

  private String text() {
    return String.join("\n", lines("text"));
  }

  @Test
  void theLogIsThatOfTheFailedStepHoweverMuchTheCleanUpSays() {
    workflow("w", "finally: [{name: tidy, run: seq 5000}]");
    runs("w", "no");
    assertThat(text()).contains("\n  disk is full\n").doesNotContain("4999");
    assertThat(messages().get(0).title()).isEqualTo("run: w is failing: job 1 failed at step a");
  }

  @Test
  void ifOnlyTheCleanUpFailsTheLogIsThatOfItsFailedStep() {
    workflow(
        "w",
        "finally: [{name: tidy, run: 'echo still mounted; false'}, {name: count, run: seq 5000}]");
    runs("w", "yes");
    assertThat(text()).contains("\n  still mounted\n").doesNotContain("4999");
  }

  @Test
  void aBackfilledJobIsNamedWithItsOccurrence() {
    workflow("w", "schedule: {cron: '30 2 * * *', with: {ok: 'yes'}}");
    Instant occurrence = Instant.parse("2020-01-26T02:30:00Z");
    worker().schedules().backfill(Backfill.of("w", occurrence, occurrence));
    tick();
    assertThat(text()).startsWith("w: job 1 (for 2020-01-26 02:30) is done\n");
  }

  @Test
  void aSlowJobThatIsPausedIsToldWithItsAgeAndHowToResumeIt() {
    write("workflows/w.yaml", "slow-after: 10m\nsteps: [{name: load, sleep: 9h}]");
    control(runs("w", "yes"), new Control.Pause());
    clock.advance(Duration.ofHours(1));
    tick();
    assertThat(text())
        .startsWith("w is slow: job 1 is paused at step load after 1h\n")
        .contains("slow after: 10m", "worker resume 1");
  }
}
