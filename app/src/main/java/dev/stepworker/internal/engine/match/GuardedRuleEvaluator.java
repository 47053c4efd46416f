package dev.stepworker.internal.engine.match;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.machine.TickDeaths;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Judges a tick's events, and sets aside what kills ticks: an event for all its rules, an event for
 * one rule, or a rule that goes on killing them with other events.
 */
final class GuardedRuleEvaluator implements AutoCloseable {
  private final DeathGuard guard;
  private final Supplier<RuleEvaluator> newJudge;
  private @Nullable RuleEvaluator evaluator;

  GuardedRuleEvaluator(DeathGuard guard, Supplier<RuleEvaluator> newJudge) {
    this.guard = guard;
    this.newJudge = newJudge;
  }

  List<RuleEvaluator.Judgement> judge(EventRow row, List<RuleEntry> rules) {
    return judge(row, rules, false);
  }

  /**
   * Reads, judges and stores one event, so that a death is put down to it or to one of its rules.
   *
   * @param read gives the whole event, unless it is gone
   */
  void judgeAlone(
      long id,
      Supplier<Optional<EventRow>> read,
      List<RuleEntry> rules,
      Consumer<List<RuleEvaluator.Judgement>> store) {
    String subject = "event " + id;
    int deaths = guard.deaths(subject).map(TickDeaths.Count::number).orElse(0);
    if (deaths >= guard.limit()) {
      String reason =
          setAside(deaths, "reading it: give them more memory, as with WORKER_JAVA_OPTS=-Xmx1g");
      store.accept(
          rules.stream()
              .map(rule -> RuleEvaluator.threw(rule.name(), reason, RuleEvaluator.Next.NEVER))
              .toList());
      guard.forget(subject);
      return;
    }
    guard.watch(
        subject, id, () -> read.get().ifPresent(row -> store.accept(judge(row, rules, true))));
  }

  private List<RuleEvaluator.Judgement> judge(
      EventRow row, List<RuleEntry> rules, boolean watched) {
    if (rules.isEmpty()) {
      return List.of();
    }
    EventPayload event;
    try {
      event = EventPayload.of(row);
    } catch (BadInputException e) {
      String error = "the stored event is unreadable: " + e.getMessage();
      return rules.stream()
          .map(rule -> RuleEvaluator.threw(rule.name(), error, RuleEvaluator.Next.RETRY))
          .toList();
    }
    return rules.stream().map(rule -> judge(rule, row, event, watched)).toList();
  }

  private RuleEvaluator.Judgement judge(
      RuleEntry rule, EventRow row, EventPayload event, boolean watched) {
    String subject = "rule " + rule.name();
    TickDeaths.Count deaths = guard.deaths(subject).orElse(null);
    if (deaths != null && deaths.number() >= guard.limit() && deaths.last().eventId() == row.id()) {
      return RuleEvaluator.threw(
          rule.name(),
          setAside(
              deaths.number(),
              "testing this rule on it: a condition or a loader may end the JVM, or fill its heap"),
          RuleEvaluator.Next.NEVER);
    }
    // An event is set aside at the limit, so one more death came with another event, and the
    // rule itself is at fault.
    Optional<String> reason = guard.setAside(subject, guard.limit() + 1);
    if (reason.isPresent()) {
      return RuleEvaluator.threw(rule.name(), reason.get(), RuleEvaluator.Next.POSTPONE);
    }
    RuleEvaluator open = evaluator == null ? newJudge.get() : evaluator;
    evaluator = open;
    // A rule with deaths against it is watched in any case, so that going well clears them.
    return watched || deaths != null
        ? guard.watchResult(subject, row.id(), () -> open.judgeUnlessSlow(rule, row, event))
        : open.judgeUnlessSlow(rule, row, event);
  }

  private static String setAside(int deaths, String activity) {
    return "the event is set aside, as " + Texts.count(deaths, "tick") + " died " + activity;
  }

  @Override
  public void close() {
    if (evaluator != null) {
      evaluator.close();
    }
  }
}
