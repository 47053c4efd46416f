package dev.stepworker.internal.home.yaml;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Spellings;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;

/**
 * A value in a YAML file. Reading it as the wrong kind throws {@link BadInputException}, which
 * {@link #attempt} turns into a problem at its place, so that reading goes on.
 */
public final class YamlNode {
  private final Node node;
  private final Node keyNode;
  private final String key;
  private final ProblemCollector report;

  YamlNode(Node root, ProblemCollector report) {
    this(root, root, "", report);
  }

  private YamlNode(Node node, Node keyNode, String key, ProblemCollector report) {
    this.node = node;
    this.keyNode = keyNode;
    this.key = key;
    this.report = report;
  }

  /** The result, or nothing if a problem was reported instead. */
  public <T> Optional<T> attempt(Function<YamlNode, T> reading) {
    try {
      return Optional.of(reading.apply(this));
    } catch (BadInputException e) {
      problem(Texts.cause(e));
      return Optional.empty();
    }
  }

  /** Reports what the check throws as a problem here, and returns whether it passed. */
  public boolean check(Consumer<YamlNode> check) {
    return attempt(
            value -> {
              check.accept(value);
              return value;
            })
        .isPresent();
  }

  public void problem(String message) {
    report.add(
        line(node),
        column(node),
        key.isEmpty() || message.startsWith(key + " ") ? message : key + ": " + message);
  }

  public void problemAtKey(String message) {
    report.add(line(keyNode), column(keyNode), message);
  }

  /** A warning at this place, for the caller to report if it applies. */
  public Problem warning(String message) {
    return report.problem(line(node), column(node), message, true);
  }

  /** Whether the problem's position lies in this value. */
  public boolean covers(Problem problem) {
    int fromStart = compare(problem, node.getStartMark());
    return fromStart == 0 || (fromStart > 0 && compare(problem, node.getEndMark()) < 0);
  }

  /** Whether the problem's position is that of this value's key. */
  public boolean hasKeyAt(Problem problem) {
    return compare(problem, keyNode.getStartMark()) == 0;
  }

  private static int compare(Problem problem, Optional<Mark> mark) {
    int lines = problem.line() - 1 - mark.map(Mark::getLine).orElse(0);
    return lines != 0 ? lines : problem.column() - 1 - mark.map(Mark::getColumn).orElse(0);
  }

  public boolean isNull() {
    return node instanceof ScalarNode && node.getTag().equals(Tag.NULL);
  }

  public boolean isMap() {
    return node instanceof MappingNode;
  }

  public boolean isList() {
    return node instanceof SequenceNode;
  }

  /** The scalar as it is spelled. */
  public String text() {
    if (!(node instanceof ScalarNode scalar)) {
      throw new BadInputException(whyNoText());
    }
    return scalar.getValue();
  }

  /** Quotes are advised only where brackets may have been meant as part of a text. */
  private String whyNoText() {
    String cause = "expected a single value, not " + kind();
    if (node instanceof SequenceNode list && list.getFlowStyle() == FlowStyle.BLOCK) {
      return cause + ": write several lines of text after a '|', without a '-' before each";
    } else if (node instanceof SequenceNode list) {
      boolean numbers =
          list.getValue().stream()
              .allMatch(
                  each -> each instanceof ScalarNode entry && entry.getValue().matches("\\d.*"));
      return cause + (numbers ? ": remove the brackets" : ": if it is text, put it in quotes");
    } else if (node instanceof MappingNode map && !map.getValue().isEmpty()) {
      NodeTuple first = map.getValue().get(0);
      if (first.getKeyNode() instanceof MappingNode) {
        return "write an expression as ${{ … }}, or put text that starts with '{' in quotes";
      } else if (!(first.getKeyNode() instanceof ScalarNode name && name.isPlain())
          || first.getValueNode().getTag().equals(Tag.NULL)) {
        return cause + ": if it is text, put it in quotes";
      }
    }
    return cause;
  }

  /** The scalar as it is spelled, where {@code expected} is something other than free text. */
  private String spelling(String expected) {
    if (!(node instanceof ScalarNode scalar)) {
      throw new BadInputException("expected " + expected + ", not " + kind());
    } else if (scalar.getValue().isEmpty()) {
      throw new BadInputException("it has no value: give it " + expected + ", or remove the key");
    }
    return scalar.getValue();
  }

  public int integer() {
    return integer(spelling("a whole number"));
  }

  public static int integer(String text) {
    if (Spellings.whole(text) instanceof Long number && number == number.intValue()) {
      return number.intValue();
    }
    throw new BadInputException(Texts.quote(text) + " is out of range: use a smaller number");
  }

  public boolean bool() {
    return Spellings.bool(spelling("true or false"));
  }

  public Duration duration() {
    return Durations.parse(spelling("a duration such as 5m"));
  }

  public List<YamlNode> list() {
    if (node instanceof SequenceNode sequence) {
      return sequence.getValue().stream()
          .map(each -> new YamlNode(each, each, key, report))
          .toList();
    } else if (isNull()) {
      return List.of();
    }
    throw new BadInputException("expected a list, not " + kind() + ": start each entry with '- '");
  }

  /** A list, or one value that stands for a list of it. */
  public List<YamlNode> oneOrMore() {
    return isList() || isNull() ? list() : List.of(this);
  }

  /** The entries in the file's order. A key that is repeated or is not text is reported. */
  public Map<String, YamlNode> map() {
    if (isNull()) {
      return Map.of();
    }
    if (!(node instanceof MappingNode mapping)) {
      throw new BadInputException("expected 'key: value' entries, not " + kind() + adviceForMap());
    }
    Map<String, YamlNode> entries = new LinkedHashMap<>();
    for (NodeTuple tuple : mapping.getValue()) {
      Node at = tuple.getKeyNode();
      if (!(at instanceof ScalarNode name)) {
        report.add(
            line(at), column(at), "a key must be text: put a value that starts with '{' in quotes");
        continue;
      }
      YamlNode first =
          entries.putIfAbsent(
              name.getValue(), new YamlNode(tuple.getValueNode(), at, name.getValue(), report));
      if (first != null) {
        report.add(
            line(at),
            column(at),
            "duplicate key "
                + Texts.quote(name.getValue())
                + ", also on line "
                + line(first.keyNode)
                + ": remove one");
      }
    }
    return entries;
  }

  /** As a plain value. What a number would respell, such as {@code 007} or {@code 1e3}, is text. */
  public @Nullable Object plain() {
    return tree(YamlNode::scalar);
  }

  /** Lists and maps as they are, with what {@code leaf} makes of each scalar. */
  public @Nullable Object tree(Function<YamlNode, @Nullable Object> leaf) {
    if (isMap()) {
      Map<String, @Nullable Object> map = new LinkedHashMap<>();
      map().forEach((name, each) -> map.put(name, each.tree(leaf)));
      return Collections.unmodifiableMap(map);
    } else if (isList()) {
      List<@Nullable Object> list = new ArrayList<>();
      list().forEach(each -> list.add(each.tree(leaf)));
      return Collections.unmodifiableList(list);
    }
    return leaf.apply(this);
  }

  private @Nullable Object scalar() {
    Tag tag = node.getTag();
    if (tag.equals(Tag.BOOL)) {
      return bool();
    }
    if ((tag.equals(Tag.INT) || tag.equals(Tag.FLOAT))
        && text().matches("-?\\d{1,500}(\\.\\d{1,499})?")) {
      Object number = Spellings.number(text());
      return Json.write(number).equals(text()) ? number : text();
    }
    return isNull() ? null : text();
  }

  private String adviceForMap() {
    if (isList()) {
      return ": write each on a line of its own, without a '-' or brackets";
    }
    return text().matches("(?s)[\\w-]+:[^\\s/].*") ? ": put a space after the colon" : "";
  }

  private String kind() {
    return node instanceof ScalarNode scalar
        ? Texts.quote(scalar.getValue())
        : isMap() ? "a map" : "a list";
  }

  private static int line(Node at) {
    return at.getStartMark().map(Mark::getLine).orElse(0) + 1;
  }

  private static int column(Node at) {
    return at.getStartMark().map(Mark::getColumn).orElse(0) + 1;
  }
}
