package dev.stepworker.api;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** All of a {@link Step} but its name. Only a fresh copy is changed, before a step gets it. */
final class StepOptions {
  /** Stands for no timeout. It is the longest duration that any option takes. */
  static final Duration NO_TIMEOUT = Duration.ofDays(36_500);

  Body body;
  boolean isLong;
  @Nullable Guard when;
  @Nullable Guard repeatWhile;
  @Nullable Retry retry;
  @Nullable Duration giveUpAfter;
  @Nullable Duration timeout;
  int breaker = 1000;
  @Nullable Rate rate;
  Map<String, String> env = Map.of();
  @Nullable String dir;
  @Nullable String shell;
  List<String> renamedFrom = List.of();
  @Nullable Source source;
  int batch = 1;
  int parallel = 1;
  boolean onAllCores;
  @Nullable Guard filter;
  @Nullable String collect;
  @Nullable Double maxFailedPercent;
  OnError onError = OnError.STOP;
  @Nullable Integer maxFailed;
  Step.@Nullable Work cleanup;
  @Nullable String saveAs;
  @Nullable Step undo;
  @Nullable Duration poll;
  boolean retryItems;
  Set<Integer> doneExitCodes = Set.of(0);
  Set<Integer> failExitCodes = Set.of();

  StepOptions(Body body) {
    this.body = body;
  }

  StepOptions copy() {
    StepOptions copy = new StepOptions(body);
    copy.isLong = isLong;
    copy.when = when;
    copy.repeatWhile = repeatWhile;
    copy.retry = retry;
    copy.giveUpAfter = giveUpAfter;
    copy.timeout = timeout;
    copy.breaker = breaker;
    copy.rate = rate;
    copy.env = env;
    copy.dir = dir;
    copy.shell = shell;
    copy.renamedFrom = renamedFrom;
    copy.source = source;
    copy.batch = batch;
    copy.parallel = parallel;
    copy.onAllCores = onAllCores;
    copy.filter = filter;
    copy.collect = collect;
    copy.maxFailedPercent = maxFailedPercent;
    copy.onError = onError;
    copy.maxFailed = maxFailed;
    copy.cleanup = cleanup;
    copy.saveAs = saveAs;
    copy.undo = undo;
    copy.poll = poll;
    copy.retryItems = retryItems;
    copy.doneExitCodes = doneExitCodes;
    copy.failExitCodes = failExitCodes;
    return copy;
  }

  /** Sets the timeout of each call, and that of a wait. Null is none. */
  void limitTo(@Nullable Duration limit) {
    timeout = limit == null ? NO_TIMEOUT : limit;
    if (body instanceof Body.WaitFor wait) {
      body = new Body.WaitFor(wait.event(), wait.condition(), limit);
    } else if (body instanceof Body.Approve approval) {
      body = new Body.Approve(approval.prompt(), approval.fields(), limit);
    }
  }

  void setParallel(int items, boolean oneForEachCore) {
    parallel = items;
    onAllCores = oneForEachCore;
  }

  /** A loop has one limit, so each kind replaces the other. */
  void setMaxFailed(@Nullable Integer items, @Nullable Double percent) {
    maxFailed = items;
    maxFailedPercent = percent;
  }

  void setExitCodes(Set<Integer> done, Set<Integer> fail) {
    Require.that(body instanceof Body.Script, "exit-codes is for a step that has 'run': remove it");
    Require.exitCodes(done, fail);
    doneExitCodes = Collections.unmodifiableSet(new TreeSet<>(done));
    failExitCodes = Collections.unmodifiableSet(new TreeSet<>(fail));
  }

  void requireResult() {
    Require.that(
        body instanceof Body.Uses
            || body instanceof Body.WaitFor
            || body instanceof Body.Approve
            || body instanceof Body.Child,
        "save-as needs 'uses', 'workflow', 'wait-for' or 'approve': a script writes name=value"
            + " lines to $WORKER_OUTPUT instead");
  }

  /** Refuses an option for a step that only waits. */
  void requireCalls(String option) {
    requireCalls(option, "a sleep makes no calls, so it cannot have " + option);
  }

  void requireCalls(String option, String problemOfSleep) {
    Require.that(
        !(body instanceof Body.WaitFor), "a wait-for makes no calls, so it cannot have " + option);
    Require.that(
        !(body instanceof Body.Approve), "an approval makes no calls, so it cannot have " + option);
    Require.that(!(body instanceof Body.Sleep), problemOfSleep);
  }

  /** Clean-up runs at once and to its end, so nothing in it may wait for a turn of its own. */
  void requireFitForCleanup(String what) {
    Require.that(
        !(body instanceof Body.Approve),
        what + " runs at once, so it cannot be an approval: ask in an earlier step");
    Require.that(
        !(body instanceof Body.Child),
        what + " runs at once, so it cannot wait for a child job: use the action enqueue");
    Require.that(
        !isLong,
        what
            + " cannot be long, so it can have no long, for-each, while, sleep or wait-for: raise"
            + " its timeout if it needs more than 10 minutes");
    Require.that(rate == null, what + " runs at once, so it cannot have a rate");
    Require.that(undo == null, what + " is never undone, so it cannot have an undo");
  }
}
