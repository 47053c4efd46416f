package dev.stepworker.internal.home.yaml;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.load.TextFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.api.LoadSettings;
import org.snakeyaml.engine.v2.composer.Composer;
import org.snakeyaml.engine.v2.exceptions.Mark;
import org.snakeyaml.engine.v2.exceptions.MarkedYamlEngineException;
import org.snakeyaml.engine.v2.exceptions.ReaderException;
import org.snakeyaml.engine.v2.exceptions.YamlEngineException;
import org.snakeyaml.engine.v2.parser.ParserImpl;
import org.snakeyaml.engine.v2.scanner.StreamReader;
import org.snakeyaml.engine.v2.schema.CoreSchema;

/** Parses a YAML file into values that know where they stand. */
public final class YamlFile {
  private static final Pattern UNQUOTED_CRON = Pattern.compile("\\b(schedule|cron): +(@|\\*[ /])");

  private YamlFile() {}

  /** The file's one document; nothing if it has none, or if a problem was reported. */
  public static Optional<YamlNode> read(Path file, ProblemCollector report) {
    return TextFile.read(file, report).flatMap(text -> parse(text, report));
  }

  /** The entries of a file that holds a map; none if a problem was reported. */
  public static Map<String, YamlNode> entries(Path file, ProblemCollector report) {
    return entries(read(file, report));
  }

  /** The same for YAML that is in no file. */
  public static Map<String, YamlNode> entries(String text, ProblemCollector report) {
    return entries(
        TextFile.decode(text.getBytes(UTF_8), report).flatMap(clean -> parse(clean, report)));
  }

  private static Map<String, YamlNode> entries(Optional<YamlNode> document) {
    return document.flatMap(root -> root.attempt(YamlNode::map)).orElse(Map.of());
  }

  private static Optional<YamlNode> parse(String text, ProblemCollector report) {
    LoadSettings settings =
        LoadSettings.builder()
            .setSchema(new CoreSchema())
            // With a small buffer, a long scalar takes quadratic time.
            .setBufferSize(text.length() + 1)
            // BoundedParser limits what aliases cost, which their number does not.
            .setMaxAliasesForCollections(Integer.MAX_VALUE)
            .setAllowNonScalarKeys(true)
            .build();
    try {
      BoundedParser parser =
          new BoundedParser(new ParserImpl(settings, new StreamReader(settings, text)));
      return new Composer(settings, parser).getSingleNode().map(node -> new YamlNode(node, report));
    } catch (MarkedYamlEngineException e) {
      int line = e.getProblemMark().map(Mark::getLine).orElse(0);
      report.add(
          line + 1,
          e.getProblemMark().map(Mark::getColumn).orElse(0) + 1,
          describe(e, text.lines().skip(line).findFirst().orElse("")));
    } catch (ReaderException e) {
      TextFile.reportAfter(
          text.substring(0, Math.max(0, text.indexOf(e.getCodePoint()))),
          String.format("YAML does not allow the character U+%04X: remove it", e.getCodePoint()),
          report);
    } catch (YamlEngineException | IllegalArgumentException e) {
      report.add("not valid YAML: " + e.getMessage());
    }
    return Optional.empty();
  }

  private static String describe(MarkedYamlEngineException error, String line) {
    String problem = error.getProblem();
    if (UNQUOTED_CRON.matcher(line).find()) {
      return "YAML gives '*' and '@' a meaning of its own: put the cron line in quotes";
    } else if (String.valueOf(error.getContext()).contains("scanning a tag")
        || problem.contains("tag handle")) {
      return BoundedParser.LEADING_TAG;
    } else if (problem.contains("another document")) {
      return "a file holds one YAML document: remove this '---', or split the file";
    } else if (problem.contains("(TAB)")) {
      return "YAML is indented with spaces: replace this tab";
    } else if (problem.contains("referencing mapping")) {
      return "'<<' merges a map into another: give it a map, or an alias of one";
    } else if (error.getContext() == null || error.getContext().isEmpty()) {
      return problem.startsWith("mapping values")
          ? "not valid YAML: check the indentation, and put a value that holds ': ' in quotes"
          : problem;
    }
    String advice = Templates.hasExpression(line) ? null : advice(error, line);
    if (advice != null) {
      return "not valid YAML: " + advice;
    }
    return "not valid YAML: "
        + problem
        + " "
        + error.getContext()
        + error.getContextMark().map(mark -> " from line " + (mark.getLine() + 1)).orElse("")
        + (Templates.hasExpression(line) ? ": put a value with ${{ }} in quotes" : "");
  }

  /** For the everyday mistakes, which the parser describes by its own tokens. */
  private static @Nullable String advice(MarkedYamlEngineException error, String line) {
    String problem = error.getProblem();
    String context = error.getContext();
    boolean inBlock = problem.startsWith("expected <block end>");
    int column = error.getProblemMark().map(Mark::getColumn).orElse(0);
    if (problem.contains("unknown escape character")) {
      return "a backslash has a meaning between double quotes: use single quotes, or write it"
          + " twice";
    } else if (context.contains("simple key")) {
      return "line "
          + (error.getContextMark().map(Mark::getLine).orElse(0) + 1)
          + " is no 'key: value': add the colon, or indent it further if it continues the text"
          + " above";
    } else if (inBlock && column == line.length() - line.stripLeading().length()) {
      return "this line lines up with nothing that it could belong to: check the indentation";
    } else if (inBlock || context.contains("an anchor") || context.contains("an alias")) {
      return "a quote, a bracket, '*' or '&' at the start of a value has a meaning of its own: put"
          + " the whole value in quotes";
    }
    return null;
  }
}
