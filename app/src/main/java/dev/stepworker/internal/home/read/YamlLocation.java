package dev.stepworker.internal.home.read;

import dev.stepworker.api.Step;
import dev.stepworker.internal.home.check.Location;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.model.Problem;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A part of a YAML file, whose findings get its line and column. */
final class YamlLocation extends Location {
  /** Null for the file as a whole. */
  private final @Nullable YamlNode node;

  private final List<Problem> readingProblems;
  private final Map<YamlNode, Location> parts = new HashMap<>();
  private @Nullable Map<String, YamlNode> entries;
  private @Nullable List<YamlNode> elements;

  private YamlLocation(
      @Nullable YamlNode node, List<Problem> readingProblems, ProblemCollector report) {
    super(report);
    this.node = node;
    this.readingProblems = readingProblems;
  }

  /** The whole file. Call this after reading it, when the report holds all that reading found. */
  static Location of(Map<String, YamlNode> entries, ProblemCollector report) {
    YamlLocation file = new YamlLocation(null, report.problems(), report);
    file.entries = entries;
    return file;
  }

  @Override
  public Location at(String key) {
    return orThis(entries().get(key));
  }

  private Map<String, YamlNode> entries() {
    if (entries == null) {
      entries = node != null && node.isMap() ? node.map() : Map.of();
    }
    return entries;
  }

  @Override
  public Location at(int index) {
    if (elements == null) {
      elements = node != null && node.isList() ? node.list() : List.of();
    }
    return orThis(index < elements.size() ? elements.get(index) : null);
  }

  @Override
  public Location step(String key, int index, Step step) {
    return at(key).at(index);
  }

  @Override
  public Location holding(String text) {
    List<YamlNode> found = new ArrayList<>();
    for (YamlNode part : node == null ? entries().values() : List.of(node)) {
      part.tree(scalar -> scalar.text().strip().equals(text.strip()) && found.add(scalar));
    }
    return orThis(found.isEmpty() ? null : found.get(0));
  }

  @Override
  public boolean isUnreadable(String key) {
    YamlNode value = entries().get(key);
    if (value != null) {
      return readingProblems.stream().anyMatch(value::covers);
    }
    return entries().isEmpty()
        ? isUnreadable()
        : entries().values().stream()
            .anyMatch(other -> readingProblems.stream().anyMatch(other::hasKeyAt));
  }

  private boolean isUnreadable() {
    for (Problem problem : readingProblems) {
      if (node == null || node.covers(problem)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void error(String message) {
    if (isUnreadable()) {
      return;
    }
    if (node == null) {
      report.add(message);
    } else {
      node.problem(message);
    }
  }

  @Override
  public void errorAtKey(String message) {
    if (node == null) {
      report.add(message);
    } else {
      node.problemAtKey(message);
    }
  }

  @Override
  protected Problem warning(String message) {
    return node == null ? report.problem(1, 1, message, true) : node.warning(message);
  }

  /** Each is made once, so that a list of many steps is not read anew for each step. */
  private Location orThis(@Nullable YamlNode part) {
    return part == null
        ? this
        : parts.computeIfAbsent(part, key -> new YamlLocation(key, readingProblems, report));
  }
}
