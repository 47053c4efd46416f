package dev.stepworker.internal.home.load;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.internal.expression.core.Selection;
import dev.stepworker.internal.expression.core.VariableNames;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * What the expressions in one part of a definition may read of how steps have ended, and of how the
 * job ends.
 *
 * @param all the steps that the job may run; empty outside any step
 * @param seen how many of them, from the first, lie behind this part
 * @param warn takes the value that holds a doubtful expression, and the warning
 */
public record VisibleSteps(
    List<Step> all, int seen, boolean inCleanup, BiConsumer<String, String> warn) {
  private static final List<String> OF_STEP = List.of("outcome", "error");
  private static final List<String> OF_LOOP =
      List.of("outcome", "error", "done", "failed", "skipped", "total");
  private static final List<String> STEP_OUTCOMES = List.of("done", "failed", "skipped");
  private static final List<String> JOB_OUTCOMES = List.of("done", "failed", "aborted");

  /** For a part that is not in a step. */
  public static VisibleSteps none(BiConsumer<String, String> warn) {
    return new VisibleSteps(List.of(), 0, false, warn);
  }

  /** Checks what the expressions in the text select. */
  void check(String text, List<Selection> selections) {
    boolean testsEnding = selections.stream().anyMatch(each -> each.isTest() && isOfEnding(each));
    for (Selection selection : selections) {
      if (selection.path().get(0).equals(VariableNames.STEPS)) {
        checkStep(text, selection);
      } else if (isOfEnding(selection) && inCleanup) {
        checkOutcome(text, selection, JOB_OUTCOMES);
      } else if (isOfEnding(selection) && !testsEnding) {
        // Only a warning, since release 0.1.0 loaded this.
        warn.accept(
            text,
            String.join(".", selection.path())
                + " is set only in an undo or a finally step, so it fails here: for an earlier"
                + " step, use steps.NAME."
                + selection.path().get(1));
      }
    }
  }

  /** The advice for a text that spells a name such as {@code a-b} as {@code steps.a-b}. */
  Optional<String> spellingAdvice(String text) {
    return all.stream()
        .map(Step::name)
        .filter(name -> !name.matches("[A-Za-z]\\w*") && text.contains("steps." + name))
        .findFirst()
        .map(name -> "a name such as '" + name + "' needs brackets: write steps['" + name + "']");
  }

  private static boolean isOfEnding(Selection selection) {
    List<String> path = selection.path();
    return path.size() > 1 && path.get(0).equals("job") && OF_STEP.contains(path.get(1));
  }

  private void checkStep(String text, Selection selection) {
    List<String> path = selection.path();
    if (all.isEmpty()) {
      throw new BadInputException("there is no 'steps' here: only the keys of a step see it");
    } else if (path.size() == 1) {
      return;
    }
    Optional<Step> step = find(path.get(1));
    if (step.isEmpty() || path.size() == 2) {
      return;
    }
    String member = path.get(2);
    List<String> members = step.get().source().isPresent() ? OF_LOOP : OF_STEP;
    if (!members.contains(member)) {
      throw new BadInputException(
          "step '"
              + step.get().name()
              + "' has no "
              + Texts.quote(member)
              + (OF_LOOP.contains(member)
                  ? ", as it is not a loop: use its outcome or error"
                  : Names.choices(member, members)));
    } else if (path.size() > 3) {
      throw new BadInputException(
          "a step's " + member + " is a single value, so it has no " + Texts.quote(path.get(3)));
    }
    checkOutcome(text, selection, STEP_OUTCOMES);
  }

  /** Empty if the name may be that of a step which could not be read. */
  private Optional<Step> find(String name) {
    List<String> names = all.stream().map(Step::name).toList();
    int index = names.indexOf(name);
    if (index >= seen) {
      throw new BadInputException(
          "step '"
              + name
              + "' has not ended by then: expressions see only the steps before theirs");
    } else if (index >= 0) {
      return Optional.of(all.get(index));
    } else if (names.stream().anyMatch(StandIn::isNumbered)) {
      return Optional.empty();
    }
    throw new BadInputException(
        "there is no step "
            + Texts.quote(name)
            + (seen == 0
                ? ", nor any before this one"
                : Names.choices(name, names.subList(0, seen))));
  }

  private void checkOutcome(String text, Selection selection, List<String> outcomes) {
    List<String> path = selection.path();
    for (String word : selection.comparedWith()) {
      if (path.get(path.size() - 1).equals("outcome") && !outcomes.contains(word)) {
        warn.accept(
            text,
            String.join(".", path)
                + " is never "
                + Texts.quote(word)
                + Names.choices(word, outcomes));
      }
    }
  }
}
