package dev.stepworker.internal.store.job;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A child job's place in its family.
 *
 * @param ancestors the ids from the first ancestor down to the parent
 * @param slot tells it from the parent's other children
 */
public record ParentLink(List<Long> ancestors, String slot) {
  /** The link of a child that this job starts. */
  public static ParentLink below(JobRow parent, String slot) {
    List<Long> ancestors = new ArrayList<>(parent.ancestors());
    ancestors.add(parent.id());
    return new ParentLink(List.copyOf(ancestors), slot);
  }

  /** Reads the column {@code ancestors}. */
  public static List<Long> parseAncestors(String path) {
    return Stream.of(path.substring(1).split("/")).map(Long::valueOf).toList();
  }

  /** The parent's id. */
  public long id() {
    return ancestors.get(ancestors.size() - 1);
  }

  /** The ancestors as they are stored. A descendant's path begins with this one. */
  public String path() {
    return ancestors.stream().map(String::valueOf).collect(Collectors.joining("/", "/", "/"));
  }
}
