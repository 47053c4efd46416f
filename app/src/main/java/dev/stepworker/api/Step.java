package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

  private final String name;
  private final Body body;
  private boolean isLong;
  private @Nullable Guard when;
  private @Nullable Guard repeatWhile;
  private @Nullable Retry retry;
  private @Nullable Duration giveUpAfter;
  private @Nullable Duration timeout;
  private int breaker = 1000;
  private Map<String, String> env = Map.of();
  private @Nullable String dir;
  private @Nullable String shell;
  private List<String> renamedFrom = List.of();

  private Step(String name, Body body) {
    this.name = name;
    this.body = body;
  }

  private static Step create(String name, Body body) {
    return new Step(Require.name("a step", name), body);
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
    Require.that(!script.isBlank(), "the script is empty");
    Require.that(
        !script.contains("${{"),
        "${{ }} is not allowed in a script, so that data never becomes code: use \"$DATA_NAME\", or"
            + " pass the value through env");
    return create(name, new Body.Script(script));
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
    return body;
  }

  /** Makes the step long: a turn stops before it. */
  public Step asLong() {
    return change(step -> step.isLong = true);
  }

  public boolean isLong() {
    return isLong;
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
    return Optional.ofNullable(when);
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
    return Optional.ofNullable(repeatWhile);
  }

  /** Replaces the workflow's retry policy. */
  public Step retry(Retry policy) {
    return change(step -> step.retry = policy);
  }

  public Optional<Retry> retry() {
    return Optional.ofNullable(retry);
  }

  /** Fails the job if the step is not done this long after its first call. No limit by default. */
  public Step giveUpAfter(Duration limit) {
    return change(step -> step.giveUpAfter = Require.positive("give-up-after", limit));
  }

  public Optional<Duration> giveUpAfter() {
    return Optional.ofNullable(giveUpAfter);
  }

  /** Ends and fails a call that takes longer. The default is 10 minutes; 24 hours if long. */
  public Step timeout(Duration limit) {
    return change(step -> step.timeout = Require.positive("timeout", limit));
  }

  public Duration timeout() {
    if (timeout != null) {
      return timeout;
    }
    return isLong ? Duration.ofHours(24) : Duration.ofMinutes(10);
  }

  /** How many repeats in a row may change neither data nor progress. Default 1,000; 0 is off. */
  public Step breaker(int repeats) {
    return change(step -> step.breaker = Require.atLeast("breaker", 0, repeats));
  }

  public int breaker() {
    return breaker;
  }

  /** Sets a variable for the script. The value may hold expressions, which see secrets too. */
  public Step env(String variable, String value) {
    return change(step -> step.env = Require.with(env, Require.variable(variable), value));
  }

  public Map<String, String> env() {
    return env;
  }

  /** Where the step runs, relative to the workflow's folder. May hold expressions. */
  public Step dir(String folder) {
    return change(step -> step.dir = folder);
  }

  public Optional<String> dir() {
    return Optional.ofNullable(dir);
  }

  /** The program, with its flags, that gets the script's file, such as {@code python3 -u}. */
  public Step shell(String command) {
    Require.that(!command.isBlank(), "shell is empty: name a program, such as sh or python3");
    return change(step -> step.shell = command);
  }

  public Optional<String> shell() {
    return Optional.ofNullable(shell);
  }

  /** Takes over the jobs that stand at a step of this former name. May be given several times. */
  public Step renamedFrom(String formerName) {
    List<String> names = new ArrayList<>(renamedFrom);
    names.add(Require.name("a step", formerName));
    return change(step -> step.renamedFrom = List.copyOf(names));
  }

  public List<String> renamedFrom() {
    return renamedFrom;
  }

  private Step repeating(Guard guard) {
    Require.that(
        !(body instanceof Body.Sleep),
        "a sleep cannot have while: exit 75 from a script to wait for something");
    return asLong().change(step -> step.repeatWhile = guard);
  }

  private Step change(Consumer<Step> change) {
    Step copy = new Step(name, body);
    copy.isLong = isLong;
    copy.when = when;
    copy.repeatWhile = repeatWhile;
    copy.retry = retry;
    copy.giveUpAfter = giveUpAfter;
    copy.timeout = timeout;
    copy.breaker = breaker;
    copy.env = env;
    copy.dir = dir;
    copy.shell = shell;
    copy.renamedFrom = renamedFrom;
    change.accept(copy);
    return copy;
  }
}
