package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.sources.Glob;
import dev.stepworker.internal.sources.NumberRange;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks a loop's source, as far as that is possible before it runs. */
final class SourceCheck {
  private SourceCheck() {}

  static void check(Source source, Location where, LoadContext context, DefinitionLookup lookup) {
    VisibleVariables visible = context.visible();
    if (source instanceof Source.FilesIn files) {
      where.at("files").check(() -> path(files.dir(), context));
      where.at("glob").check(() -> glob(files.glob(), context));
    } else if (source instanceof Source.Lines lines) {
      where.at("lines").check(() -> path(lines.file(), context));
    } else if (source instanceof Source.Jsonl jsonl) {
      where.at("jsonl").check(() -> path(jsonl.file(), context));
    } else if (source instanceof Source.Csv csv) {
      where.at("csv").check(() -> path(csv.file(), context));
    } else if (source instanceof Source.Elements elements) {
      if (elements.listOrExpression() instanceof String text) {
        where.at("list").check(() -> listExpression(text, context));
      } else {
        where.at("list").checkTemplates(Json.plain(elements.listOrExpression()), visible);
      }
    } else if (source instanceof Source.Range range) {
      range(range, where.at("range"), visible);
    } else if (source instanceof Source.Stored stored) {
      where.at("records").checkTemplates(stored.type(), visible);
      where.at("where").checkTemplates(Json.plain(stored.where()), visible);
      RecordUseCheck.source(stored, context, lookup);
    } else if (source instanceof Source.Query query) {
      where.at("database").check(() -> database(visible.template(query.database()), context));
      // Parameters may read secrets, because they are only bound to the query and never stored.
      where.at("params").checkTemplates(Json.plain(query.params()), visible.with(true, false));
    }
  }

  private static void range(Source.Range range, Location where, VisibleVariables visible) {
    List<BigInteger> literals = new ArrayList<>();
    for (Map.Entry<String, String> bound :
        List.of(
            Map.entry("from", range.from()),
            Map.entry("to", range.to()),
            Map.entry("by", range.by()))) {
      String text = bound.getValue();
      Location at = where.at(bound.getKey());
      if (Templates.hasExpression(text)) {
        at.checkTemplates(text, visible);
      } else {
        at.check(() -> literals.add(NumberRange.bound(bound.getKey(), text)));
      }
    }
    if (literals.size() == 3
        && new NumberRange(literals.get(0), literals.get(1), literals.get(2)).isEmpty()) {
      where.warn(
          "this range has no numbers: swap 'from' and 'to', or give 'by' the other sign, as in"
              + " {from: 10, to: 1, by: -1}");
    }
  }

  private static void path(String path, LoadContext context) {
    if (path.isBlank()) {
      throw new BadInputException("the path is empty: name a file or folder");
    }
    context.visible().template(path);
  }

  private static void glob(String glob, LoadContext context) {
    if (!Templates.hasExpression(glob)) {
      Glob.check(glob);
    }
    context.visible().template(glob);
  }

  private static void listExpression(String text, LoadContext context) {
    if (!text.startsWith("${{") || !text.endsWith("}}")) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not a list: write [a, b], or one expression such as ${{ data.ids }}");
    }
    context.visible().template(text);
  }

  static void database(String name, LoadContext context) {
    Set<String> known = context.settings().databases().keySet();
    if (!Templates.hasExpression(name) && !known.contains(name)) {
      throw new BadInputException(
          "there is no database "
              + Texts.quote(name)
              + Names.didYouMean(name, known)
              + ": name it under 'databases' in worker.yaml");
    }
  }
}
