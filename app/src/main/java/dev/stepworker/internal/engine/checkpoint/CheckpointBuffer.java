package dev.stepworker.internal.engine.checkpoint;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.engine.journal.CleanupOrder;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.journal.StepRun;
import dev.stepworker.internal.engine.position.StepCursor;
import dev.stepworker.internal.store.job.AllowedTime;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.store.job.Position;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A job's position and data during a turn, and what its calls have left for the next checkpoint.
 */
public final class CheckpointBuffer {
  /** The job at one moment. None of the three is ever changed in place. */
  public record Snapshot(Position position, Map<String, @Nullable Object> data, Journal journal) {}

  private final JobRow job;
  private final Workflow workflow;
  private final TurnRecords records;
  private final List<Effect> effects = new ArrayList<>();
  private Position position;
  private Map<String, @Nullable Object> data = Map.of();
  private Journal journal = Journal.EMPTY;
  private @Nullable Journal journalWithoutCall;
  private boolean journalChanged;
  private boolean checkpointRequired;
  private @Nullable String unsavedData;
  private int unsavedCalls;
  private boolean dataChanged;

  /** Where the job goes back to if the checkpoint is refused. */
  private Snapshot fallback;

  private boolean fallbackIsBeforeCall;

  // A loop asks for its cursor several times for each item.
  private @Nullable String parsedText;
  private Optional<StepCursor> parsedCursor = Optional.empty();

  public CheckpointBuffer(JobRow job, Workflow workflow, TurnRecords records) {
    this.job = job;
    this.workflow = workflow;
    this.records = records;
    position = job.position();
    fallback = snapshot();
  }

  /** Throws {@link BadInputException} if the stored data is damaged. */
  public void readData() {
    journal = Journal.of(job, workflow);
    data = Json.parseObject(job.data());
    fallback = snapshot();
  }

  public long jobId() {
    return job.id();
  }

  /** The step or the part of the clean-up that the job stands at; else the workflow's last step. */
  public Step step() {
    Optional<Step> current =
        position.isCleaningUp()
            ? journal
                .requireCleanup()
                .current()
                .flatMap(part -> CleanupOrder.stepOf(workflow, journal, part))
            : Optional.ofNullable(position.step()).flatMap(workflow::step);
    return current.orElse(workflow.steps().get(workflow.steps().size() - 1));
  }

  /** Empty if the workflow has no {@code give-up-after}, and during the clean-up. */
  public Optional<AllowedTime> allowedTime() {
    return position.isCleaningUp() ? Optional.empty() : Optional.ofNullable(job.allowedTime());
  }

  public Journal journal() {
    return journal;
  }

  void record(Journal changed) {
    journal = changed;
    journalChanged = true;
    journalWithoutCall = null;
  }

  /** Records a step's first call, which a pause or a rate may yet prevent. */
  void recordCall(Journal changed) {
    Journal before = journal;
    record(changed);
    journalWithoutCall = before;
  }

  /** The step has had a call, so nothing can take its beginning back. */
  void confirmCall() {
    journalWithoutCall = null;
  }

  /** What the journal is if the call that is about to begin does not. Empty if it is the same. */
  Optional<Journal> journalWithoutCall() {
    return Optional.ofNullable(journalWithoutCall);
  }

  public Position position() {
    return position;
  }

  public Snapshot snapshot() {
    return new Snapshot(position, data, journal);
  }

  public void moveTo(Position value) {
    position = value;
  }

  /** Moves on within the step, which also wipes out its failed attempts. */
  public void moveTo(StepCursor cursor) {
    parsedText = cursor.toText();
    parsedCursor = Optional.of(cursor);
    position = position.movedTo(parsedText);
  }

  public <C extends StepCursor> Optional<C> cursor(Class<C> kind) {
    if (!Objects.equals(position.cursor(), parsedText)) {
      parsedText = position.cursor();
      parsedCursor = StepCursor.of(position, StepCursor.class);
    }
    return parsedCursor.filter(kind::isInstance).map(kind::cast);
  }

  /** Makes a call count. Throws, and takes nothing over, if its data is too large. */
  public void accept(CallChanges changes) {
    String json = changes.data().map(Json::writeData).orElse(unsavedData);
    countCall();
    unsavedData = json;
    effects.addAll(changes.effects());
    if (changes.usedRecords()) {
      records.keepChanges();
    }
    if (changes.data().isPresent()) {
      data = changes.data().get();
      dataChanged = true;
    }
  }

  /**
   * As {@link #accept}, but no checkpoint becomes due. One would reset the job's count of crashes
   * before its step has shown that it no longer crashes.
   */
  public void acceptSetup(CallChanges changes) {
    accept(changes);
    unsavedCalls = 0;
  }

  /** Has the next checkpoint do something for the engine, which counts as a call does. */
  public void add(Effect effect) {
    countCall();
    addToLastCall(effect);
  }

  public void addToLastCall(Effect effect) {
    effects.add(effect);
  }

  /** Has a checkpoint come before the next call, even if no call is unsaved. */
  public void requireCheckpoint() {
    checkpointRequired = true;
  }

  /** Whether a checkpoint is due, if that many calls may share one. */
  public boolean needsCheckpoint(int batch) {
    return checkpointRequired || unsavedCalls >= batch;
  }

  /** The journal as it is stored, if it has changed since the last checkpoint. */
  Optional<String> unsavedJournal() {
    return journalChanged ? Optional.of(journal.toText()) : Optional.empty();
  }

  List<Effect> unsavedEffects() {
    return Collections.unmodifiableList(effects);
  }

  /** The data as JSON, if it has changed since the last checkpoint. */
  Optional<String> unsavedData() {
    return Optional.ofNullable(unsavedData);
  }

  /** Whether the data has changed in this turn, so that the job's title may have too. */
  boolean needsNewTitle() {
    return dataChanged;
  }

  /** Leaves the title as it is stored, whatever the data has become. */
  public void keepTitle() {
    dataChanged = false;
  }

  /** Empties the buffer after a checkpoint. */
  void clear() {
    fallback = snapshot();
    fallbackIsBeforeCall = false;
    unsavedCalls = 0;
    checkpointRequired = false;
    journalChanged = false;
    unsavedData = null;
    effects.clear();
    records.clearChanges();
  }

  /** Goes back to before the calls whose checkpoint was refused. */
  void rollBack() {
    position = fallback.position();
    data = fallback.data();
    record(fallback.journal());
    clear();
    journalChanged = true;
  }

  private void countCall() {
    unsavedCalls++;
    if (!fallbackIsBeforeCall) {
      fallback = snapshot();
      fallbackIsBeforeCall = true;
    }
  }

  /**
   * False if the journal shows that no item has failed. It does not show the loops from before a
   * restart, or from format 1.
   */
  public boolean mayHaveFailedItems() {
    for (StepRun run : journal().runs()) {
      if (run.items() != null && run.items().failed() > 0) {
        return true;
      }
    }
    return job.restarts() > 0 || job.startedAt() == null;
  }
}
