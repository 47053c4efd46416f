package dev.stepworker.internal.engine.child;

import dev.stepworker.api.Step;
import dev.stepworker.internal.engine.call.CallServices;
import dev.stepworker.internal.engine.checkpoint.CallChanges;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.decision.TurnEnd;
import dev.stepworker.internal.engine.position.GiveUpTime;
import dev.stepworker.internal.store.job.Children;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.WaitReason;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Times;
import dev.stepworker.model.JobState;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what has become of a turn's children, and waits for those that have not stopped. */
public final class ChildResults {
  private static final Pattern CHILD_ERROR = Pattern.compile("child job \\d+ \\(");

  /** What has become of a child. */
  public sealed interface Result {}

  /** It is unfinished, or its call is still being ended. */
  public record Active() implements Result {}

  /** It is done, with this final data. The data is empty if the step keeps none. */
  public record Done(String data) implements Result {}

  /** It has failed, was aborted or was deleted. */
  public record Failed(String error) implements Result {}

  private final EngineContext context;
  private final CheckpointBuffer buffer;
  private final TurnDatabase database;

  public ChildResults(CallServices services, CheckpointBuffer buffer) {
    this.buffer = buffer;
    context = services.context();
    database = services.database();
  }

  /** Gives the result for each of these slots. A child's data is read only when it is asked for. */
  public Function<String, Result> read(Step step, List<String> slots) {
    Map<String, Children.Child> children =
        database.read(tx -> tx.children().inSlots(buffer.jobId(), slots));
    boolean keepsData = step.saveAs().isPresent() || step.collect().isPresent();
    return slot -> {
      Children.Child child = children.get(slot);
      if (child != null && !child.stopped()) {
        return new Active();
      } else if (child != null && child.state() == JobState.DONE && !keepsData) {
        return new Done("{}");
      }
      return Optional.ofNullable(child)
          .flatMap(found -> database.read(tx -> tx.jobs().find(found.id())))
          .map(this::resultOf)
          .orElse(new Failed("its child job was deleted"));
    };
  }

  private Result resultOf(JobRow child) {
    String name = "child job " + child.id() + " (" + child.workflow() + ")";
    return switch (child.state()) {
      case DONE -> new Done(child.data());
      case FAILED -> failed(name + " failed", firstCause(child));
      case ABORTED -> failed(name + " was aborted", child.reason());
      // A person has just resumed or restarted it.
      case PENDING, RUNNING, PAUSED -> new Active();
    };
  }

  private Result failed(String what, @Nullable String cause) {
    return new Failed(context.storable(cause == null ? what : what + ": " + cause));
  }

  /** Leaves out the generations in between, which would push the cause out of sight. */
  private static @Nullable String firstCause(JobRow child) {
    String error = child.position().error();
    if (error == null || !child.hasChildren()) {
      return error == null ? child.reason() : error;
    }
    return error.substring(
        CHILD_ERROR.matcher(error).results().mapToInt(MatchResult::start).max().orElse(0));
  }

  /** Saves a child's data under that name. Throws {@link BadInputException} if it does not fit. */
  public void saveAs(String name, Done child) {
    JobData data = new JobData(buffer.snapshot().data());
    data.set(name, Json.parseObject(child.data()));
    buffer.accept(CallChanges.of(Optional.of(data.toMap()), List.of()));
  }

  /** Ends the turn until one of the children in these slots stops, or the step gives up. */
  public TurnEnd waitFor(Step step, List<String> slots, String reason) {
    return waitUntil(GiveUpTime.cap(step, buffer.position(), Times.LATEST), slots, reason);
  }

  /** The same, until that time at most. */
  public TurnEnd waitUntil(Instant time, List<String> slots, String reason) {
    long id = buffer.jobId();
    // A child that stops during this turn finds no waiting job to wake. The checkpoint has the
    // job's row
    // locked, so either it sees that child here, or the child sees the wait afterwards.
    buffer.add(
        tx -> {
          Map<String, Children.Child> children = tx.children().inSlots(id, slots);
          if (children.size() < slots.size()
              || children.values().stream().anyMatch(Children.Child::stopped)) {
            tx.waits().makeReady(List.of(id), context.now());
          }
        });
    return new TurnEnd.Waits(WaitReason.EVENT, time, reason);
  }
}
