package dev.stepworker.internal.engine;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.Item;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Records;
import dev.stepworker.api.Step;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.expression.Scope;
import dev.stepworker.internal.records.Access;
import dev.stepworker.internal.records.MapRecords;
import dev.stepworker.internal.rules.JobObjects;
import dev.stepworker.internal.rules.Resolver;
import dev.stepworker.internal.steps.ScriptEnvironment;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.store.EventLog;
import dev.stepworker.internal.store.JobInsert;
import dev.stepworker.internal.store.JobRow;
import dev.stepworker.internal.store.Origin;
import dev.stepworker.internal.store.Position;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.model.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * The job as one call, hook or condition sees it. Its changes count only if the ledger accepts it.
 */
final class CallContext implements StepContext {
  private final Turn turn;
  private final EngineContext context;
  private final JobRow job;
  private final Step step;
  private final Position position;
  private final @Nullable LoopItem item;
  private final @Nullable Progress progressBefore;
  private final JobData data;
  private final CallScopes scopes;
  private final Deadline timeout;
  private final List<Effect> effects = new ArrayList<>();
  private @Nullable Access records;
  private boolean over;

  CallContext(Turn turn, Step step, @Nullable LoopItem item, Deadline timeout) {
    this.item = item;
    progressBefore = turn.reporter().progress();
    this.turn = turn;
    this.step = step;
    this.timeout = timeout;
    context = turn.context();
    job = turn.buffer().job();
    position = turn.buffer().position();
    data =
        new JobData(
            turn.buffer().data(),
            (name, value, wanted) ->
                resolver()
                    .object(
                        JobObjects.fields(turn.workflow(), data().toMap(), definitions()),
                        name,
                        value,
                        wanted));
    scopes =
        new CallScopes(turn, step, item, Scopes.of(context, () -> Scopes.job(job, position), data));
  }

  boolean usedRecords() {
    return records != null;
  }

  List<Effect> takeEffects() {
    over = true;
    return effects;
  }

  private void ask(Effect effect) {
    if (over) {
      throw new IllegalStateException(
          "the call is over: ask for new jobs and callbacks before it returns, not from a"
              + " callback");
    }
    effects.add(effect);
  }

  Deadline timeout() {
    return timeout;
  }

  /** Whether the job's progress has moved during this call. */
  boolean hasAdvanced() {
    return turn.reporter().advancedSince(progressBefore);
  }

  @Override
  public Scope scope() {
    return scopes.scope();
  }

  /** Values whose references users' code can get as objects. */
  Data withObjects(List<Field> fields, Map<String, @Nullable Object> values) {
    return new JobData(
        values, (name, value, wanted) -> resolver().object(fields, name, value, wanted));
  }

  Resolver resolver() {
    return scopes.resolver();
  }

  @Override
  public Optional<Data> event() {
    return turn.payload().map(event -> withObjects(event.declared(definitions()), event.fields()));
  }

  @Override
  public void emit(NewEvent event) {
    EventLog.Emission emission = EventEmitter.check(context, event, dir(), Origin.of(job));
    ask(tx -> EventEmitter.store(context, tx, emission));
  }

  @Override
  public Scope scopeWithSecrets() {
    return scopes.withSecrets();
  }

  @Override
  public MapRecords records(String type) {
    return access().of(type);
  }

  @Override
  public <T extends Record> Records<T> records(Class<T> recordClass) {
    return access().of(recordClass);
  }

  private Access access() {
    if (records == null) {
      records = turn.buffer().records().access(turn, this::dir, this::ask);
    }
    return records;
  }

  @Override
  public boolean keepsResult() {
    return step.saveAs().isPresent();
  }

  @Override
  public String mask(String text) {
    return context.secrets().mask(text);
  }

  @Override
  public Settings settings() {
    return context.settings();
  }

  @Override
  public Definitions definitions() {
    return turn.definitions();
  }

  @Override
  public Optional<Item> currentItem() {
    return Optional.ofNullable(item);
  }

  @Override
  public Item item() {
    return currentItem()
        .orElseThrow(
            () ->
                new IllegalStateException(
                    "there is no item: only the body of a step with for-each has one"));
  }

  @Override
  public Path scratch() throws IOException {
    return turn.resources().folder();
  }

  @Override
  public <T extends AutoCloseable> T keep(String key, Class<T> type, Callable<T> open)
      throws Exception {
    return turn.resources().keep(key, type, open);
  }

  @Override
  public long id() {
    return job.id();
  }

  @Override
  public String workflow() {
    return job.workflow();
  }

  @Override
  public String step() {
    return step.name();
  }

  @Override
  public int attempt() {
    return position.attempts() + 1;
  }

  @Override
  public boolean isRetry() {
    return position.attempts() > 0
        || (job.crashes() > 0 && job.position().visit() == position.visit());
  }

  @Override
  public Set<String> partsDone() {
    String key = idempotencyKey();
    try {
      return context.store().read(tx -> tx.callParts().done(job.id(), key));
    } catch (WorkerException e) {
      throw new StoreFailure(e);
    }
  }

  @Override
  public void markPartsDone(List<String> names) {
    String key = idempotencyKey();
    turn.buffer().writeAhead(tx -> tx.callParts().add(job.id(), key, names));
  }

  void announce() {
    context.hooks().calling(step.name(), item, item == null ? 0 : item.number());
  }

  @Override
  public String idempotencyKey() {
    // A restored backup hands out ids again, so the time of creation is part of it.
    return context.store().identity()
        + Long.toString(job.createdAt().toEpochMilli(), 36)
        + "-"
        + job.id()
        + "-"
        + job.restarts()
        + "-"
        + position.visit()
        + "-"
        + position.repeats()
        + (item == null ? "" : "-" + item.key());
  }

  @Override
  public JobData data() {
    return data;
  }

  @Override
  public Path dir() {
    return scopes.dir();
  }

  @Override
  public Optional<Instant> scheduledFor() {
    return Optional.ofNullable(job.scheduledFor());
  }

  @Override
  public Instant now() {
    return context.now();
  }

  @Override
  public Instant deadline() {
    Duration left = turn.shareEnd().orEarlier(timeout).left();
    return now().plus(left);
  }

  @Override
  public boolean shouldStop() {
    return turn.mustStop() || turn.shareEnd().orEarlier(timeout).isReached();
  }

  @Override
  public void log(String line) {
    output(line + "\n");
  }

  @Override
  public void message(String text) {
    turn.reporter().message(text);
  }

  @Override
  public void progress(long done, long total) {
    if (done < 0 || total < 0) {
      throw new BadInputException("progress must not be negative: " + done + "/" + total);
    }
    // A loop's progress is its items.
    if (step.source().isEmpty()) {
      turn.reporter().progress(done, total, 0);
    }
  }

  @Override
  public String secret(String name) {
    return context.secrets().get(name);
  }

  @Override
  public void enqueue(NewJob newJob) {
    JobInsert insert =
        NewJobValidator.check(context, newJob, dir(), job.invoker()).causedBy(Origin.of(job));
    ask(tx -> tx.jobs().create(insert, context.now()));
  }

  @Override
  public void onCheckpoint(Callback callback) {
    ask(tx -> callback.run(tx.connection()));
  }

  @Override
  public ScriptEnvironment variables() {
    return scopes.variables();
  }

  @Override
  public Optional<String> variable(String name) {
    return scopes.variable(name);
  }

  @Override
  public void output(String text) {
    turn.reporter().log().write(text);
  }

  @Override
  public String lastOutputLine() {
    return turn.reporter().log().lastLine();
  }
}
