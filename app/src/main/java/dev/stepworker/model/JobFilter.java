package dev.stepworker.model;

import dev.stepworker.api.BadInputException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/**
 * Selects jobs: those that match every part that is given. Within a part, any value matches.
 * Immutable; start from {@link #all()} or {@link #ids}.
 */
public final class JobFilter {
  private final List<Long> ids;
  private final List<String> workflows;
  private final List<String> tags;
  private final List<JobState> states;

  private JobFilter(
      List<Long> ids, List<String> workflows, List<String> tags, List<JobState> states) {
    this.ids = ids;
    this.workflows = workflows;
    this.tags = tags;
    this.states = states;
  }

  public static JobFilter all() {
    return new JobFilter(List.of(), List.of(), List.of(), List.of());
  }

  public static JobFilter id(long id) {
    return ids(List.of(id));
  }

  /** These jobs, of which there must be at least one. */
  public static JobFilter ids(Collection<Long> ids) {
    if (ids.isEmpty()) {
      throw new BadInputException("name at least one job");
    }
    return new JobFilter(ids.stream().distinct().toList(), List.of(), List.of(), List.of());
  }

  public List<Long> ids() {
    return ids;
  }

  public JobFilter workflow(String name) {
    return new JobFilter(ids, plus(workflows, name), tags, states);
  }

  public JobFilter tag(String tag) {
    return new JobFilter(ids, workflows, plus(tags, tag), states);
  }

  public JobFilter state(JobState state) {
    return new JobFilter(ids, workflows, tags, plus(states, state));
  }

  public List<String> workflows() {
    return workflows;
  }

  public List<String> tags() {
    return tags;
  }

  public List<JobState> states() {
    return states;
  }

  /** Whether this matches every job. */
  public boolean isEmpty() {
    return ids.isEmpty() && workflows.isEmpty() && tags.isEmpty() && states.isEmpty();
  }

  private static <T> List<T> plus(List<T> values, T value) {
    return Stream.concat(values.stream(), Stream.of(value)).distinct().toList();
  }
}
