package dev.stepworker.internal.home.load;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Collects the problems of one file. Not thread-safe. */
public final class ProblemCollector {
  private final String file;
  private final Secrets secrets;
  private final Set<Problem> problems = new LinkedHashSet<>();
  private final List<Problem> warnings = new ArrayList<>();
  private final List<Problem> pipeWarnings = new ArrayList<>();

  public ProblemCollector(String file, Secrets secrets) {
    this.file = file;
    this.secrets = secrets;
  }

  /** A problem of the file as a whole. */
  public void add(String message) {
    add(1, 1, message);
  }

  public void add(int line, int column, String message) {
    problems.add(problem(line, column, message, false));
  }

  /** Adds a warning, which is shown only if the definition loads. */
  public void warn(Problem warning) {
    warnings.add(warning);
  }

  /** Adds a warning that applies only if the default shell lacks pipefail. */
  public void warnOfPipe(Problem warning) {
    pipeWarnings.add(warning);
  }

  List<Problem> warnings() {
    return List.copyOf(warnings);
  }

  List<Problem> pipeWarnings() {
    return List.copyOf(pipeWarnings);
  }

  /** Makes a problem of this file without adding it. */
  public Problem problem(int line, int column, String message, boolean warning) {
    return new Problem(file, line, column, Texts.line(secrets.mask(message), 600), warning);
  }

  /** Starts a definition under its file's name, or reports that and uses a stand-in. */
  public <T> T named(String name, Function<String, T> start) {
    try {
      return start.apply(name);
    } catch (BadInputException e) {
      add("rename the file, as " + e.getMessage());
      return start.apply(StandIn.NAME);
    }
  }

  /** Whether there is no error. Warnings do not count. */
  public boolean isClean() {
    return problems.isEmpty();
  }

  /** The errors, in the order of the file. */
  public List<Problem> problems() {
    List<Problem> sorted = new ArrayList<>(problems);
    if (sorted.size() > 1) {
      sorted.sort(Comparator.comparingInt(Problem::line).thenComparingInt(Problem::column));
    }
    return sorted;
  }

  /** The first of the problems, and how many follow, on one line. */
  public static String summary(List<Problem> problems) {
    return problems.get(0)
        + (problems.size() == 1
            ? ""
            : " (and " + (problems.size() - 1) + " more: run 'worker check')");
  }
}
