package dev.stepworker.internal.home.write;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.When;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.read.RuleReader;
import dev.stepworker.internal.value.Json;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.Dump;
import org.snakeyaml.engine.v2.api.DumpSettings;
import org.snakeyaml.engine.v2.api.StreamDataWriter;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;
import org.snakeyaml.engine.v2.nodes.Tag;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Writes a rule as the YAML that {@link RuleReader} reads. */
public final class RuleWriter {
  private static final class Text extends StringWriter implements StreamDataWriter {}

  private RuleWriter() {}

  public static String write(Rule rule) {
    Map<String, Object> keys = new LinkedHashMap<>();
    if (!rule.title().equals(rule.name())) {
      keys.put("title", rule.title());
    }
    keys.put("on", StepWriter.oneOrMore(rule.events()));
    if (!rule.isEnabled()) {
      keys.put("enabled", false);
    }
    if (rule.priority() != Rule.named(rule.name()).priority()) {
      keys.put("priority", rule.priority());
    }
    rule.delay().ifPresent(text -> keys.put("delay", text));
    rule.at().ifPresent(text -> keys.put("at", text));
    rule.debounce().ifPresent(text -> keys.put("debounce", text));
    try {
      if (!rule.when().equals(When.all())) {
        keys.put(
            "if", rule.when() instanceof When.All all ? parts(all.parts()) : when(rule.when()));
      }
      steps(keys, "then", rule.then());
      steps(keys, "else", rule.otherwise());
    } catch (BadInputException e) {
      throw new BadInputException(
          DefinitionKind.RULE.label(rule.name()) + " cannot be exported: " + e.getMessage(), e);
    }
    Text text = new Text();
    new Dump(
            DumpSettings.builder()
                .setSchema(new CoreSchema())
                .setSplitLines(false)
                .setIndicatorIndent(2)
                .setIndentWithIndicator(true)
                .build())
        .dumpNode(node(Json.plain(keys)), text);
    return text.toString();
  }

  private static void steps(Map<String, Object> keys, String key, List<Step> steps) {
    if (!steps.isEmpty()) {
      keys.put(
          key,
          IntStream.range(0, steps.size())
              .mapToObj(i -> StepWriter.keys(steps.get(i), i + 1))
              .toList());
    }
  }

  private static List<Object> parts(List<When> parts) {
    return parts.stream().map(RuleWriter::when).toList();
  }

  private static Object when(When when) {
    if (when instanceof When.Cel cel) {
      return cel.expression();
    } else if (when instanceof When.Uses uses) {
      return StepWriter.uses(uses.condition(), uses.with());
    } else if (when instanceof When.All all) {
      return Map.of("all", parts(all.parts()));
    } else if (when instanceof When.Any any) {
      return Map.of("any", parts(any.parts()));
    } else if (when instanceof When.Not not) {
      return Map.of("not", when(not.part()));
    }
    throw new BadInputException("a part of its 'if' is Java code: make that a Condition");
  }

  /** The library's own representer would respell numbers, and make aliases of equal parts. */
  private static Node node(@Nullable Object plain) {
    if (plain instanceof Map<?, ?> map) {
      List<NodeTuple> entries = new ArrayList<>();
      map.forEach((key, value) -> entries.add(new NodeTuple(node(key), node(value))));
      return new MappingNode(Tag.MAP, entries, FlowStyle.BLOCK);
    } else if (plain instanceof List<?> list) {
      return new SequenceNode(
          Tag.SEQ, list.stream().map(RuleWriter::node).toList(), FlowStyle.BLOCK);
    } else if (plain instanceof String text) {
      return new ScalarNode(Tag.STR, text, style(text));
    }
    String spelled = Json.write(plain);
    Tag tag = plain instanceof Number ? spelled.matches("-?\\d+") ? Tag.INT : Tag.FLOAT : Tag.BOOL;
    return new ScalarNode(plain == null ? Tag.NULL : tag, spelled, ScalarStyle.PLAIN);
  }

  private static ScalarStyle style(String text) {
    if (text.chars()
        .anyMatch(c -> c != '\n' && (Character.isISOControl(c) || c == 0x2028 || c == 0x2029))) {
      return ScalarStyle.DOUBLE_QUOTED;
    }
    return text.contains("\n") ? ScalarStyle.LITERAL : ScalarStyle.PLAIN;
  }
}
