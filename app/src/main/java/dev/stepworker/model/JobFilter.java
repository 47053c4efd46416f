package dev.stepworker.model;

import dev.stepworker.api.BadInputException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Selects jobs: those that match every part that is given. Within a part, any value matches.
 * Immutable; start from {@link #all()} or {@link #ids}.
 */
public final class JobFilter {
  private List<Long> ids = List.of();
  private List<String> workflows = List.of();
  private List<String> tags = List.of();
  private List<JobState> states = List.of();
  private List<Long> parents = List.of();
  private String text = "";
  private @Nullable Instant since;
  private @Nullable Instant until;
  private long idAbove;
  private long idBelow = Long.MAX_VALUE;

  private JobFilter() {}

  public static JobFilter all() {
    return new JobFilter();
  }

  public static JobFilter id(long id) {
    return ids(List.of(id));
  }

  /** These jobs, of which there must be at least one. */
  public static JobFilter ids(Collection<Long> ids) {
    if (ids.isEmpty()) {
      throw new BadInputException("name at least one job");
    }
    return all().change(filter -> filter.ids = ids.stream().distinct().toList());
  }

  /** Only the jobs that this one has started with a {@code workflow} step. */
  public JobFilter parent(long id) {
    return change(filter -> filter.parents = plus(parents, id));
  }

  public List<Long> parents() {
    return parents;
  }

  public List<Long> ids() {
    return ids;
  }

  public JobFilter workflow(String name) {
    return change(filter -> filter.workflows = plus(workflows, name));
  }

  public JobFilter tag(String tag) {
    return change(filter -> filter.tags = plus(tags, tag));
  }

  public JobFilter state(JobState state) {
    return change(filter -> filter.states = plus(states, state));
  }

  /**
   * Only jobs with this text in their title, workflow, tags, data or error. A to Z match in either
   * case.
   */
  public JobFilter containing(String part) {
    return change(filter -> filter.text = part.replace("\0", ""));
  }

  /** Returns the text to search for, or empty text if there is none. */
  public String containing() {
    return text;
  }

  /** Only jobs that ended at this time or later. An unfinished job goes by its creation. */
  public JobFilter since(Instant time) {
    return between(time, until);
  }

  public Optional<Instant> since() {
    return Optional.ofNullable(since);
  }

  /** Only jobs that ended before this time. An unfinished job goes by its creation. */
  public JobFilter until(Instant time) {
    return between(since, time);
  }

  public Optional<Instant> until() {
    return Optional.ofNullable(until);
  }

  private JobFilter between(@Nullable Instant start, @Nullable Instant end) {
    if (start != null && end != null && start.isAfter(end)) {
      throw new BadInputException(
          "'since' is later than 'until', so no job could match: swap the two");
    }
    return change(
        filter -> {
          filter.since = start;
          filter.until = end;
        });
  }

  /** Only newer jobs than this one. */
  public JobFilter idAbove(long id) {
    return change(filter -> filter.idAbove = id);
  }

  public long idAbove() {
    return idAbove;
  }

  /** Only older jobs than this one, as for a listing's next page. */
  public JobFilter idBelow(long id) {
    return change(filter -> filter.idBelow = id);
  }

  public long idBelow() {
    return idBelow;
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
    return ids.isEmpty()
        && workflows.isEmpty()
        && tags.isEmpty()
        && states.isEmpty()
        && parents.isEmpty()
        && text.isEmpty()
        && since == null
        && until == null
        && idAbove == 0
        && idBelow == Long.MAX_VALUE;
  }

  private JobFilter change(Consumer<JobFilter> change) {
    JobFilter copy = new JobFilter();
    copy.ids = ids;
    copy.workflows = workflows;
    copy.tags = tags;
    copy.states = states;
    copy.parents = parents;
    copy.text = text;
    copy.since = since;
    copy.until = until;
    copy.idAbove = idAbove;
    copy.idBelow = idBelow;
    change.accept(copy);
    return copy;
  }

  private static <T> List<T> plus(List<T> values, T value) {
    return Stream.concat(values.stream(), Stream.of(value)).distinct().toList();
  }
}
