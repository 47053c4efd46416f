package dev.stepworker.internal.engine.call;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Data;
import dev.stepworker.api.Field;
import dev.stepworker.api.Item;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Records;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.engine.checkpoint.CallChanges;
import dev.stepworker.internal.engine.checkpoint.CheckpointBuffer;
import dev.stepworker.internal.engine.checkpoint.DataWrites;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.engine.core.Scopes;
import dev.stepworker.internal.engine.journal.JobEnding;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.records.MapRecords;
import dev.stepworker.internal.rules.JobObjects;
import dev.stepworker.internal.rules.ReferenceResolver;
import dev.stepworker.internal.steps.ScriptEnvironment;
import dev.stepworker.internal.steps.StepContext;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Deadline;
import dev.stepworker.model.Progress;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * The job as one call, hook or condition sees it. What the call changes stays here until it ends.
 */
public final class CallContext implements StepContext {
  /** The step whose body runs: the call's own, or one of its {@code do}. */
  private record Running(Step step, Deadline timeout, CallScopes scopes) {}

  private final CallServices services;
  private final EngineContext context;
  private final JobRow job;
  private final Step step;
  private final JobStanding standing;
  private final @Nullable LoopItem item;
  private final CallResources resources;
  private final CallLog log;
  private final @Nullable Progress progressBefore;
  private final JobData data;
  private final CallEffects effects;
  private volatile Running running;

  CallContext(
      CallServices services,
      CheckpointBuffer.Snapshot start,
      Step step,
      @Nullable LoopItem item,
      Deadline timeout,
      CallResources resources,
      CallLog log) {
    this.services = services;
    this.step = step;
    this.item = item;
    this.resources = resources;
    this.log = log;
    context = services.context();
    job = services.job().row();
    standing = new JobStanding(services.job(), start.position(), start.journal());
    effects = new CallEffects(services, this::dir);
    progressBefore = services.reporter().progress();
    data = new JobData(start.data(), this::objectInData);
    Scope withoutSteps = Scopes.of(context, this::jobValues, data);
    Scope plain =
        name -> name.equals("steps") ? standing.stepResults() : withoutSteps.variable(name);
    CallScopes scopes =
        new CallScopes(context, services.job(), List.of(step), item, resources, plain);
    running = new Running(step, timeout, scopes);
  }

  /** Hands the call on to a step of the loop's {@code do}, with all that it has changed so far. */
  void switchTo(Step inner, Deadline timeout) {
    log.flush();
    running = new Running(inner, timeout, running.scopes().of(inner));
  }

  private boolean isInnerStep() {
    return !running.step().equals(step);
  }

  private Map<String, @Nullable Object> jobValues() {
    return standing.jobValues(step, running.step());
  }

  private Optional<Object> objectInData(String name, Object value, Class<?> wanted) {
    List<Field> fields = JobObjects.fields(services.job().workflow(), data.toMap(), definitions());
    return resolver().object(fields, name, value, wanted);
  }

  /** Ends the call, and gives what it has changed. */
  CallChanges finish() {
    return new CallChanges(
        data.isChanged() ? Optional.of(data.toMap()) : Optional.empty(),
        effects.finish(),
        effects.usedRecords(),
        services.reporter().advancedSince(progressBefore),
        DataWrites.of(data.written(), data.toMap()));
  }

  CallResources resources() {
    return resources;
  }

  @Override
  public Scope scope() {
    return running.scopes().scope();
  }

  /** Values whose references users' code can get as objects. */
  Data withObjects(List<Field> fields, Map<String, @Nullable Object> values) {
    return new JobData(
        values, (name, value, wanted) -> resolver().object(fields, name, value, wanted));
  }

  public ReferenceResolver resolver() {
    return running.scopes().resolver();
  }

  @Override
  public Optional<Data> event() {
    return services
        .job()
        .event()
        .map(event -> withObjects(event.declared(definitions()), event.fields()));
  }

  @Override
  public void emit(NewEvent event) {
    effects.emit(event);
  }

  @Override
  public Scope scopeWithSecrets() {
    return running.scopes().withSecrets();
  }

  @Override
  public MapRecords records(String type) {
    return effects.records().of(type);
  }

  @Override
  public <T extends Record> Records<T> records(Class<T> recordClass) {
    return effects.records().of(recordClass);
  }

  @Override
  public boolean keepsResult() {
    return running.step().saveAs().isPresent();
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
    return services.job().definitions();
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
    return resources.folder();
  }

  @Override
  public <T extends AutoCloseable> T keep(String key, Class<T> type, Callable<T> open)
      throws Exception {
    return resources.keep(key, type, open);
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
    return running.step().name();
  }

  @Override
  public int attempt() {
    return standing.attempt();
  }

  @Override
  public boolean isRetry() {
    return standing.isRetry();
  }

  @Override
  public Set<String> partsDone() {
    String key = idempotencyKey();
    return services.database().read(tx -> tx.callParts().done(job.id(), key));
  }

  @Override
  public void markPartsDone(List<String> names) {
    String key = idempotencyKey();
    services.database().writeIfStillOwned(tx -> tx.callParts().add(job.id(), key, names));
  }

  @Override
  public String idempotencyKey() {
    return isInnerStep() ? keys().ofInnerStep(item, step()) : keys().ofCall(item);
  }

  @Override
  public Optional<String> undoKey() {
    return keys().ofUndoneRun();
  }

  private CallKeys keys() {
    return new CallKeys(context.store().identity(), job, standing.position(), standing.journal());
  }

  @Override
  public Optional<String> outcome() {
    return standing.heading().map(ending -> ending.state().toString());
  }

  @Override
  public Optional<String> error() {
    return standing.heading().map(JobEnding::error);
  }

  @Override
  public Data resultOf(String stepName) {
    return standing.resultOf(stepName);
  }

  @Override
  public JobData data() {
    return data;
  }

  @Override
  public Path dir() {
    return running.scopes().dir();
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
    Duration left = services.stopPolicy().shareEnd().orEarlier(running.timeout()).left();
    return now().plus(left);
  }

  @Override
  public boolean shouldStop() {
    return services.stopPolicy().mustStop()
        || services.stopPolicy().shareEnd().orEarlier(running.timeout()).isReached();
  }

  @Override
  public void log(String line) {
    output(line + "\n");
  }

  @Override
  public void message(String text) {
    services.reporter().message(text);
  }

  @Override
  public void progress(long done, long total) {
    if (done < 0 || total < 0) {
      throw new BadInputException("progress must not be negative: " + done + "/" + total);
    }
    // A loop's progress is its items.
    if (step.source().isEmpty()) {
      services.reporter().progress(done, total, 0, 0);
    }
  }

  @Override
  public String secret(String name) {
    return context.secrets().get(name);
  }

  @Override
  public void enqueue(NewJob newJob) {
    effects.enqueue(newJob);
  }

  @Override
  public void onCheckpoint(Callback callback) {
    Running asking = running;
    effects.add(
        tx -> {
          // The callback may read the key of its step, after later steps of a do have run.
          running = asking;
          callback.run(tx.connection());
        });
  }

  @Override
  public ScriptEnvironment variables() {
    return running.scopes().variables();
  }

  @Override
  public Optional<String> variable(String name) {
    return running.scopes().variable(name);
  }

  @Override
  public void output(String text) {
    log.write(text);
  }

  @Override
  public String lastOutputLine() {
    return log.lastLine();
  }
}
