package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One step of a workflow. Immutable: each method that takes a value returns a changed copy, or
 * throws {@link BadInputException} if the value is wrong. Several jobs may call a step's body at
 * once, from different threads.
 */
public final class Step {
  /** Code that is done when it returns. An exception fails the call, which is then retried. */
  @FunctionalInterface
  public interface Work {
    void run(Job job) throws Exception;
  }

  /** Code that says how its call ends. An exception fails the call, which is then retried. */
  @FunctionalInterface
  public interface Decision {
    Outcome run(Job job) throws Exception;
  }

  /** Code for one item of a loop. An exception fails the item. */
  @FunctionalInterface
  public interface ItemWork {
    void run(Job job, Item item) throws Exception;
  }

  private static final String WHILE_AND_PARALLEL =
      "while cannot go with parallel, since it depends on the item before: remove one, or use"
          + " filter";

  private final String name;
  private final StepOptions options;

  private Step(String name, StepOptions options) {
    this.name = name;
    this.options = options;
  }

  private static Step create(String name, Body body) {
    return new Step(Require.name("a step", name), new StepOptions(body));
  }

  /** An instant step that is done when {@code work} returns. */
  public static Step instant(String name, Work work) {
    requireNonNull(work);
    return of(
        name,
        job -> {
          work.run(job);
          return Outcome.done();
        });
  }

  /** An instant step that chooses its outcome. */
  public static Step of(String name, Decision code) {
    return create(name, new Body.Code(requireNonNull(code)));
  }

  /** A long step that chooses its outcome. */
  public static Step longRunning(String name, Decision code) {
    return of(name, code).asLong();
  }

  /** An instant step that runs a script. It reads data from its environment. */
  public static Step script(String name, String script) {
    return create(name, new Body.Script(Require.script(script)));
  }

  /** An instant step that runs an action. The parameters' texts may hold expressions. */
  public static Step uses(
      String name, String action, Map<String, ? extends @Nullable Object> with) {
    return create(
        name,
        new Body.Uses(
            Require.name("an action", action),
            Collections.unmodifiableMap(new LinkedHashMap<>(with))));
  }

  /**
   * A long step that starts a job of another workflow, and waits for it. Its result is that job's
   * final data. If the child fails, is aborted or is deleted, the step fails without retries. With
   * {@link #forEach(Source)} each item gets a child, and {@link #parallel(int)} limits how many are
   * unfinished at a time.
   *
   * @param workflow the child's workflow. The name may hold expressions
   * @param with the child's inputs, whose texts may hold expressions
   */
  public static Step workflow(
      String name, String workflow, Map<String, ? extends @Nullable Object> with) {
    String child = workflow.contains("${{") ? workflow : Require.name("a workflow", workflow);
    return create(
            name, new Body.Child(child, Collections.unmodifiableMap(new LinkedHashMap<>(with))))
        .asLong();
  }

  /** A loop: a long step that runs {@code work} for each item, and keeps its place. */
  public static Step forEach(String name, Source source, ItemWork work) {
    requireNonNull(work);
    return instant(name, job -> work.run(job, job.item())).forEach(source);
  }

  /**
   * A loop that runs several instant steps for each item. Together they are one call: later ones
   * see what earlier ones have set, and a repeat or a retry starts again at the first. This is
   * {@code do} in YAML.
   */
  public static Step eachDoes(String name, Source source, Step... steps) {
    Require.that(steps.length > 0, "do has no steps: add at least one");
    return create(name, new Body.Steps(List.of(steps))).forEach(source);
  }

  /**
   * Makes this step a loop, and so long: its body is called for each item, which {@link Job#item}
   * gives. "Done" goes on to the next item; "repeat" and "suspend" stay at this one.
   */
  public Step forEach(Source items) {
    options.requireCalls("for-each", "a sleep cannot have for-each: use rate to pace a loop");
    return asLong().change(step -> step.source = requireNonNull(items));
  }

  /**
   * A long step that holds its job until an event arrives. Any event since the job was created can
   * end the wait, but a job uses each event only once.
   *
   * @param condition a CEL expression that the event must meet; null for any
   * @param timeout after which the job fails; null for never
   */
  public static Step waitFor(
      String name, String event, @Nullable String condition, @Nullable Duration timeout) {
    return create(
            name,
            new Body.WaitFor(
                Require.name("an event", event),
                condition,
                timeout == null ? null : Require.positive("timeout", timeout)))
        .asLong();
  }

  /**
   * A long step that holds its job until a person approves, and fills in the fields. A rejection
   * fails the step without retries, as its {@link #timeout(Duration)} does if it is given one.
   *
   * @param prompt the question, which may hold expressions
   */
  public static Step approve(String name, String prompt, Field... fields) {
    return create(name, Require.approval(prompt, List.of(fields))).asLong();
  }

  /** A long step that waits, counted from when the job arrives at it. */
  public static Step sleep(String name, Duration duration) {
    return sleep(name, Require.notNegative("sleep", duration).toMillis() + "ms");
  }

  /** A sleep whose duration is text such as {@code 5m}, which may hold expressions. */
  public static Step sleep(String name, String duration) {
    return create(name, new Body.Sleep(duration)).asLong();
  }

  public String name() {
    return name;
  }

  public Body body() {
    return options.body;
  }

  /** Makes the step long: a turn stops before it. */
  public Step asLong() {
    return change(step -> step.isLong = true);
  }

  public boolean isLong() {
    return options.isLong;
  }

  /** Skips the step unless the CEL expression holds. */
  public Step when(String expression) {
    return change(step -> step.when = new Guard.Cel(expression));
  }

  /** Skips the step unless the predicate holds. */
  public Step when(Predicate<Job> predicate) {
    return change(step -> step.when = new Guard.Code(predicate));
  }

  public Optional<Guard> when() {
    return Optional.ofNullable(options.when);
  }

  /** Repeats as long as the CEL expression holds, tested before each call. Makes the step long. */
  public Step repeatWhile(String expression) {
    return repeating(new Guard.Cel(expression));
  }

  /** Repeats as long as the predicate holds, tested before each call. Makes the step long. */
  public Step repeatWhile(Predicate<Job> predicate) {
    return repeating(new Guard.Code(predicate));
  }

  public Optional<Guard> repeatWhile() {
    return Optional.ofNullable(options.repeatWhile);
  }

  /** Replaces the workflow's retry policy. */
  public Step retry(Retry policy) {
    return change(step -> step.retry = policy);
  }

  public Optional<Retry> retry() {
    return Optional.ofNullable(options.retry);
  }

  /** Fails the job if the step is not done this long after its first call. No limit by default. */
  public Step giveUpAfter(Duration limit) {
    return change(step -> step.giveUpAfter = Require.positive("give-up-after", limit));
  }

  public Optional<Duration> giveUpAfter() {
    return Optional.ofNullable(options.giveUpAfter);
  }

  /**
   * Ends and fails a call that takes longer than this. The default is 10 minutes for an instant
   * step, and 24 hours for a long one. For a {@link #waitFor} or an {@link #approve}, it also
   * replaces the timeout of the wait.
   */
  public Step timeout(Duration limit) {
    return change(step -> step.limitTo(Require.positive("timeout", limit)));
  }

  /** The limit for one call. It is 100 years after {@link #withoutTimeout}. */
  public Duration timeout() {
    if (options.timeout != null) {
      return options.timeout;
    }
    return options.isLong ? Duration.ofHours(24) : Duration.ofMinutes(10);
  }

  /** Lets a call or a wait take any time. This is {@code timeout: none} in YAML. */
  public Step withoutTimeout() {
    return change(step -> step.limitTo(null));
  }

  /** False after {@link #withoutTimeout}. */
  public boolean hasTimeout() {
    return !StepOptions.NO_TIMEOUT.equals(options.timeout);
  }

  /**
   * Sets how long the job waits after a call has said "not yet" without naming a time. By default
   * it waits for the next tick.
   */
  public Step poll(Duration interval) {
    options.requireCalls("poll");
    return change(step -> step.poll = Require.positive("poll", interval));
  }

  public Optional<Duration> poll() {
    return Optional.ofNullable(options.poll);
  }

  /**
   * Says what a script's exit codes mean. Any other code is a failed attempt, except that 75 means
   * "not yet" unless it is listed.
   *
   * @param done all codes that count as success, so 0 does only if it is among them
   * @param fail the codes that fail the step without retries
   */
  public Step exitCodes(Set<Integer> done, Set<Integer> fail) {
    return change(step -> step.setExitCodes(done, fail));
  }

  public Set<Integer> doneExitCodes() {
    return options.doneExitCodes;
  }

  public Set<Integer> failExitCodes() {
    return options.failExitCodes;
  }

  /**
   * Guards against an endless step, by limiting how many repeats in a row may change neither data
   * nor progress. The default is 1,000, and 0 turns the guard off.
   */
  public Step breaker(int repeats) {
    return change(step -> step.breaker = Require.atLeast("breaker", 0, repeats));
  }

  public int breaker() {
    return options.breaker;
  }

  /**
   * Allows at most this many calls in any period of this length, over all jobs. No limit by
   * default.
   */
  public Step rate(int calls, Duration period) {
    options.requireCalls("a rate");
    return change(step -> step.rate = new Rate(calls, period));
  }

  public Optional<Rate> rate() {
    return Optional.ofNullable(options.rate);
  }

  /** Sets a variable for the script. The value may hold expressions, which see secrets too. */
  public Step env(String variable, String value) {
    return change(step -> step.env = Require.with(options.env, Require.variable(variable), value));
  }

  public Map<String, String> env() {
    return options.env;
  }

  /** Where the step runs, relative to the workflow's folder. May hold expressions. */
  public Step dir(String folder) {
    return change(step -> step.dir = folder);
  }

  public Optional<String> dir() {
    return Optional.ofNullable(options.dir);
  }

  /** The program, with its flags, that gets the script's file, such as {@code python3 -u}. */
  public Step shell(String command) {
    Require.that(!command.isBlank(), "shell is empty: name a program, such as sh or python3");
    return change(step -> step.shell = command);
  }

  public Optional<String> shell() {
    return Optional.ofNullable(options.shell);
  }

  /** Takes over the jobs that stand at a step of this former name. May be given several times. */
  public Step renamedFrom(String formerName) {
    List<String> names = new ArrayList<>(options.renamedFrom);
    names.add(Require.name("a step", formerName));
    return change(step -> step.renamedFrom = List.copyOf(names));
  }

  public List<String> renamedFrom() {
    return options.renamedFrom;
  }

  /** A loop's items. */
  public Optional<Source> source() {
    return Optional.ofNullable(options.source);
  }

  /**
   * Sets how many items a loop handles between two checkpoints. After a kill, up to that many items
   * run again. The default is 1.
   */
  public Step batch(int items) {
    Require.that(items <= 100_000, "batch must be at most 100000, not " + items);
    return changeLoop("batch", step -> step.batch = Require.atLeast("batch", 1, items));
  }

  public int batch() {
    return options.batch;
  }

  /**
   * Runs up to so many of a loop's items at once, from 1 to 256. The default is 1. The body is then
   * called from several threads, and each call sees the data as it was when the call began.
   */
  public Step parallel(int items) {
    Require.that(items >= 1 && items <= 256, "parallel must be between 1 and 256, not " + items);
    Require.that(items == 1 || options.repeatWhile == null, WHILE_AND_PARALLEL);
    return changeLoop("parallel", step -> step.setParallel(items, false));
  }

  public int parallel() {
    return options.parallel;
  }

  /**
   * As {@link #parallel(int)}, with one item for each core of this machine. This is {@code
   * parallel: cores} in YAML.
   */
  public Step onAllCores() {
    Require.that(options.repeatWhile == null, WHILE_AND_PARALLEL);
    int cores = Math.min(Runtime.getRuntime().availableProcessors(), 256);
    return changeLoop("parallel", step -> step.setParallel(cores, true));
  }

  public boolean isOnAllCores() {
    return options.onAllCores;
  }

  /** Skips the items of a loop for which the CEL expression does not hold. */
  public Step filter(String expression) {
    return changeLoop("filter", step -> step.filter = new Guard.Cel(expression));
  }

  /**
   * Skips the items of a loop for which the predicate does not hold. {@link Job#item} gives the
   * item.
   */
  public Step filter(Predicate<Job> predicate) {
    return changeLoop("filter", step -> step.filter = new Guard.Code(predicate));
  }

  public Optional<Guard> filter() {
    return Optional.ofNullable(options.filter);
  }

  /**
   * Keeps what each item sets out of the job's data, and puts it into a list of this name when the
   * loop ends. Each entry has {@code item}, {@code outcome}, {@code data} and {@code error}.
   */
  public Step collect(String dataName) {
    return changeLoop("collect", step -> step.collect = Require.name("a value", dataName));
  }

  public Optional<String> collect() {
    return Optional.ofNullable(options.collect);
  }

  /**
   * What follows when the step fails, or in a loop, an item. The default is {@link OnError#STOP}.
   */
  public Step onError(OnError policy) {
    return change(step -> step.onError = requireNonNull(policy));
  }

  public OnError onError() {
    return options.onError;
  }

  /** Fails the job when a loop has recorded more failed items than this. No limit by default. */
  public Step maxFailed(int items) {
    requireGoingOn();
    return changeLoop(
        "max-failed", step -> step.setMaxFailed(Require.atLeast("max-failed", 0, items), null));
  }

  /**
   * As {@link #maxFailed(int)}, for a percentage of the items that are not skipped. If their number
   * is not known beforehand, it is tested when the loop ends.
   */
  public Step maxFailedPercent(double percent) {
    requireGoingOn();
    Require.that(percent >= 0 && percent <= 100, "max-failed must be between 0% and 100%");
    return changeLoop("max-failed", step -> step.setMaxFailed(null, percent));
  }

  public Optional<Double> maxFailedPercent() {
    return Optional.ofNullable(options.maxFailedPercent);
  }

  public Optional<Integer> maxFailed() {
    return Optional.ofNullable(options.maxFailed);
  }

  /**
   * Gives each item the attempts of {@link #retry(Retry)} before it is recorded as failed. The loop
   * must have {@link OnError#CONTINUE}, where an item otherwise gets one attempt.
   */
  public Step retryItems(boolean wanted) {
    return changeLoop("retry-items", step -> step.retryItems = wanted);
  }

  public boolean retryItems() {
    return options.retryItems;
  }

  /** Runs after a loop's last item, also if there were none, as a call with its own retries. */
  public Step cleanup(Work work) {
    return changeLoop("cleanup", step -> step.cleanup = requireNonNull(work));
  }

  public Optional<Work> cleanup() {
    return Optional.ofNullable(options.cleanup);
  }

  /** Keeps an action's result, an event's fields, a decision or a child's data under this name. */
  public Step saveAs(String dataName) {
    options.requireResult();
    return change(step -> step.saveAs = Require.name("a value", dataName));
  }

  public Optional<String> saveAs() {
    return Optional.ofNullable(options.saveAs);
  }

  /** As {@link #undo(Step)}, with a step that runs {@code work} and is named {@code undo-NAME}. */
  public Step undo(Work work) {
    return undo(new Step("undo-" + name, instant(name, work).options));
  }

  /**
   * Gives this step an undo. If the job fails after this step has begun a call, the undo runs once,
   * also if it is this step that failed. So it must tolerate finding nothing to undo.
   *
   * @param instant an instant step. Its name appears in the log and in the job's clean-up
   */
  public Step undo(Step instant) {
    options.requireCalls("an undo");
    instant.requireFitForCleanup("an undo");
    return change(step -> step.undo = instant);
  }

  public Optional<Step> undo() {
    return Optional.ofNullable(options.undo);
  }

  void requireFitForCleanup(String what) {

    options.requireFitForCleanup(what);
  }

  private Step changeLoop(String option, Consumer<StepOptions> change) {
    Require.that(options.source != null, option + " is for loops: give the step a for-each first");
    return change(change);
  }

  private void requireGoingOn() {
    Require.that(
        options.onError == OnError.CONTINUE,
        "max-failed needs 'on-error: continue', as a loop otherwise stops at its first failed"
            + " item");
  }

  private Step repeating(Guard guard) {
    Require.that(options.parallel == 1 && !options.onAllCores, WHILE_AND_PARALLEL);
    Require.that(
        !(options.body instanceof Body.Child) || options.source != null,
        "a workflow step starts one child, so it can have while only with for-each: repeat inside"
            + " the child instead");
    options.requireCalls(
        "while", "a sleep cannot have while: exit 75 from a script to wait for something");
    return asLong().change(step -> step.repeatWhile = guard);
  }

  private Step change(Consumer<StepOptions> change) {
    StepOptions copy = options.copy();
    change.accept(copy);
    return new Step(name, copy);
  }
}
