package dev.stepworker.internal.engine.step;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.Field;
import dev.stepworker.api.FieldType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.OnError;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.core.EngineHooks;
import dev.stepworker.internal.store.claim.TurnResult;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Times;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.model.Cause;
import dev.stepworker.model.Control;
import dev.stepworker.model.ControlResult;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import dev.stepworker.support.EngineTestBase;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Approval steps: the wait, the one decision that counts, and what follows it. */
class ApprovalTest extends EngineTestBase {
  private static final Control APPROVE = new Control.Approve("ada", Map.of());
  private static final Control REJECT = new Control.Reject("bob", "too dear");
  private static final String OPEN = "select job_id from approvals where decided_at is null";

  private volatile Runnable duringTurn = () -> {};

  private static Step ask() {
    return Step.approve(
            "ask", "Ship ${{ data.order }}?", Field.of("boxes", FieldType.INT).defaultValue(1))
        .timeout(Duration.ofDays(3))
        .saveAs("decision");
  }

  private long waiting(Step... first) {
    Workflow.Builder workflow = Workflow.named("w").setup(job -> duringTurn.run());
    Arrays.stream(first).forEach(workflow::step);
    define(workflow.step(traced("ship")));
    long id = enqueue(NewJob.of("w").with(Map.of("order", 42)));
    tick();
    return id;
  }

  private long waiting() {
    return waiting(traced("pack"), ask());
  }

  private String refusal(long id, Control control) {
    return control(id, control).refused().get(id);
  }

  private Map<String, Object> decision(long id) {
    return Json.object(job(id).data().get("decision"));
  }

  private List<EventView> announcements() {
    return worker().events().recent("job.waiting", 10);
  }

  @Test
  void theJobAsksInTheTurnThatArrivesAndGoesOnOnceApproved() {
    long id = waiting();
    Instant deadline = clock.instant().plus(Duration.ofDays(3));
    assertThat(job(id).approval().prompt()).isEqualTo("Ship 42?");
    assertThat(job(id).approval().deadline()).isEqualTo(deadline);
    assertThat(worker().why(id)).extracting(Cause::kind).containsExactly("approval");
    assertThat(announcements()).hasSize(1);
    assertThat(announcements().get(0).fields())
        .containsEntry("prompt", "Ship 42?")
        .containsEntry("deadline", Times.utc(deadline));
    assertThat(Json.object(announcements().get(0).fields().get("job")))
        .containsEntry("step", "ask");
    assertThat(tick().turns()).isZero();

    control(id, new Control.Approve("ada", Map.of(), Map.of("boxes", "3"), null));
    assertThat(job(id).approval()).isNull();
    tick();
    assertThat(trace).containsExactly("pack", "ship");
    assertThat(decision(id))
        .hasSize(5)
        .containsEntry("approved", true)
        .containsEntry("by", "ada")
        .containsEntry("at", Times.utc(clock.instant()))
        .containsEntry("reason", null)
        .containsEntry("boxes", 3L);
    assertThat(log(id)).contains("step ask was approved by ada");
    assertThat(refusal(id, REJECT)).contains("already approved by ada");
  }

  @Test
  void aRejectionUndoesWithoutRetries() {
    long id = waiting(traced("pack").undo(traced("unpack")), ask());
    control(id, REJECT);
    assertThat(refusal(id, APPROVE)).contains("already rejected by bob");
    tick();
    assertThat(position(id)).isEqualTo("failed ask");
    assertThat(job(id).error()).isEqualTo("rejected by bob: too dear");
    assertThat(decision(id)).containsEntry("approved", false).containsEntry("reason", "too dear");
    assertThat(trace).containsExactly("pack", "unpack");
  }

  @Test
  void aTimeoutIsSavedAndTheJobMayGoOn() {
    long id = waiting(ask().onError(OnError.CONTINUE));
    clock.advance(Duration.ofDays(3));
    assertThat(refusal(id, APPROVE)).contains("ran out");
    tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(decision(id))
        .containsEntry("approved", false)
        .containsEntry("by", null)
        .containsEntry("reason", "nobody decided within 3d");
    assertThat(refusal(id, APPROVE)).contains("ran out");
  }

  @Test
  void aDecisionBeforeTheDeadlineCountsInALaterTick() {
    long id = waiting();
    clock.advance(Duration.ofDays(3).minusMillis(1));
    control(id, APPROVE);
    clock.advance(Duration.ofDays(1));
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aDecisionDuringTheTurnThatWouldTimeOutCounts() {
    long id = waiting();
    Worker person = builder().clock(Clock.fixed(clock.instant(), ZoneOffset.UTC)).open();
    try (person) {
      duringTurn = () -> person.control(JobFilter.id(id), APPROVE);
      clock.advance(Duration.ofDays(3));
      tick();
    }
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void decisionsThatRaceEachOtherAndATurnLeaveOneAnswerAndNoJobAsleep() {
    define("w", Step.approve("ask", "Go?").saveAs("decision").onError(OnError.CONTINUE));
    List<Long> ids = Stream.generate(() -> enqueue("w")).limit(40).toList();
    tick();
    Worker ada = open();
    Worker bob = open();
    for (long id : ids) {
      control(id, new Control.Set(null, null, true));
      CompletableFuture<TickResult> tick = tickInBackground();
      until(
          () -> tick.isDone() || column("select id from jobs where owner is not null").size() == 1);
      CompletableFuture<ControlResult> rejected =
          CompletableFuture.supplyAsync(() -> bob.control(JobFilter.id(id), REJECT));
      boolean approved = ada.control(JobFilter.id(id), APPROVE).refused().isEmpty();
      assertThat(rejected.join().refused().isEmpty()).isNotEqualTo(approved);
      tick.join();
      tick();
      assertThat(position(id)).isEqualTo("done");
      assertThat(decision(id)).containsEntry("approved", approved);
    }
  }

  @Test
  void aDecisionJustBeforeTheWaitIsStoredAgainWakesTheJob() throws Exception {
    long id = waiting();
    control(id, new Control.Set(null, null, true));
    Worker person = open();
    EngineHooks hooks =
        new EngineHooks() {
          @Override
          public void saving(JobRow job, Position position, TurnResult result, Path folder) {
            person.control(JobFilter.id(id), APPROVE);
          }
        };
    try (Worker ticking = WorkerAccess.withHooks(builder(), hooks).open()) {
      ticking.tick(TickOptions.defaults());
    }
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void aPausedJobTakesItsDecisionAndStaysPaused() {
    long id = waiting();
    control(id, new Control.Pause());
    assertThat(worker().why(id)).extracting(Cause::kind).containsExactly("paused", "approval");
    control(id, APPROVE);
    tick();
    assertThat(worker().why(id)).extracting(Cause::kind).containsExactly("paused");
    clock.advance(Duration.ofDays(4));
    control(id, new Control.Resume());
    tick();
    assertThat(position(id)).isEqualTo("done");
  }

  @Test
  void neitherResumeNorRushingDecidesOrAsksAnew() {
    long id = waiting();
    Instant deadline = job(id).approval().deadline();
    clock.advance(Duration.ofDays(1));
    control(id, new Control.Set(null, null, true));
    tick();
    control(id, new Control.Pause());
    control(id, new Control.Resume());
    tick();
    assertThat(trace).containsExactly("pack");
    assertThat(job(id).approval().deadline()).isEqualTo(deadline);
    assertThat(job(id).dueAt()).isEqualTo(deadline);
    assertThat(announcements()).hasSize(1);
  }

  @Test
  void aRejectedJobAsksAgainWhenResumedEvenIfItsConditionNoLongerHolds() {
    long id = waiting(ask().when("!has(data.decision)"));
    control(id, REJECT);
    tick();
    control(id, new Control.Resume());
    assertThat(refusal(id, APPROVE)).contains("has not asked again yet");
    tick();
    assertThat(trace).isEmpty();
    assertThat(announcements()).hasSize(2);
    control(id, APPROVE);
    tick();
    assertThat(decision(id)).containsEntry("approved", true);
  }

  @Test
  void aRestartForgetsTheDecision() {
    long id = waiting();
    for (Control restart : List.of(new Control.RestartAt("ask"), new Control.Restart())) {
      control(id, APPROVE);
      control(id, restart);
      assertThat(refusal(id, APPROVE)).contains("waits for no approval");
      tick();
      assertThat(job(id).approval()).isNotNull();
    }
    assertThat(trace).doesNotContain("ship");
  }

  @Test
  void anAbortWithdrawsTheQuestion() throws SQLException {
    long id = waiting(traced("pack").undo(traced("unpack")), ask());
    control(id, new Control.Abort("no"));
    assertThat(column(OPEN)).isEmpty();
    assertThat(refusal(id, APPROVE)).contains("aborted");
    control(id, new Control.Resume());
    tick();
    assertThat(column(OPEN)).hasSize(1);
    control(id, new Control.AbortAndUndo("no"));
    assertThat(column(OPEN)).isEmpty();
  }

  @Test
  void aWrongFieldChangesNothing() {
    long id = waiting();
    for (Map<String, Object> wrong :
        List.<Map<String, Object>>of(Map.of("boxes", "many"), Map.of("approved", true))) {
      assertThatThrownBy(() -> control(id, new Control.Approve("ada", wrong)))
          .isInstanceOf(BadInputException.class);
    }
    assertThatThrownBy(() -> control(id, new Control.Reject(" ", null)))
        .hasMessageContaining("'by' is empty");
    worker().dryRun(JobFilter.id(id), APPROVE);
    assertThat(job(id).approval()).isNotNull();
    assertThat(tick().turns()).isZero();
  }

  @Test
  void aDecisionForOneStepNeverDecidesTheNext() {
    long id = waiting(ask(), Step.approve("finance", "Pay?"));
    Control first = new Control.Approve("ada", Map.of(), Map.of(), "ask");
    assertThat(refusal(id, new Control.Reject("bob", null, "finance")))
        .contains("at step ask, not at 'finance'");
    control(id, first);
    tick();
    assertThat(refusal(id, first)).contains("step ask was already approved by ada");
    assertThat(job(id).approval().step()).isEqualTo("finance");
    assertThatThrownBy(() -> control(id, new Control.Approve("ada", Map.of("boxes", 2))))
        .hasMessageContaining("has no fields");
  }

  @Test
  void aRuleHearsOfTheWait() {
    write(
        "rules/tell.yaml",
        "on: job.waiting\n"
            + "if: event.job.workflow == 'w'\n"
            + "then: [{run: 'echo \"$EVENT_PROMPT\" >> told'}]");
    waiting();
    tick();
    assertThat(lines("told")).containsExactly("Ship 42?");
  }

  @Test
  void aHomesOwnEventOfThatNameKeepsItsMeaning() {
    write("events/job.waiting.yaml", "fields: {who: string}");
    waiting();
    assertThat(worker().problems()).isEmpty();
    assertThat(announcements()).isEmpty();
    worker().emit(NewEvent.of("job.waiting").with(Map.of("who", "me")));
    assertThat(announcements()).hasSize(1);
  }

  @Test
  void soDoesAPluginsEvent() {
    plugin(registry -> registry.add(EventType.named("job.waiting").label("Mine")));
    waiting();
    assertThat(worker().problems()).isEmpty();
    assertThat(announcements()).isEmpty();
    assertThat(worker().events().type("job.waiting").label()).isEqualTo("Mine");
  }

  @Test
  void aRuleWithAnApprovalIsExportedWhole() {
    Step ask =
        Step.approve(
                "ask",
                "Go?",
                Field.of("n", FieldType.INT).defaultValue(1),
                Field.of("way", FieldType.STRING)
                    .label("Air")
                    .options(List.of("a", "b"))
                    .optional())
            .timeout(Duration.ofDays(3))
            .saveAs("d");
    String yaml = worker().rules().export(Rule.named("r").on("job.done").then(ask));
    assertThat(yaml).contains("timeout: 3d", "default: 1", "label: Air", "required: false");
    assertThat(worker().rules().export(worker().rules().parse("r", yaml))).isEqualTo(yaml);
  }
}
