package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Source;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.sources.Glob;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Names;
import dev.stepworker.internal.value.Texts;
import java.util.Set;

/** What can be told about a loop's source before it runs, in YAML and Java alike. */
public final class SourceCheck {
  private SourceCheck() {}

  /** A query's parameters are bound, and never stored. */
  public static VisibleVariables params(LoadContext context) {
    return context.visible().with(true, false);
  }

  static void whole(Source source, LoadContext context) {
    if (source instanceof Source.FilesIn files) {
      path(files.dir(), context);
      glob(files.glob(), context);
    } else if (source instanceof Source.Lines lines) {
      path(lines.file(), context);
    } else if (source instanceof Source.Jsonl jsonl) {
      path(jsonl.file(), context);
    } else if (source instanceof Source.Csv csv) {
      path(csv.file(), context);
    } else if (source instanceof Source.Elements elements) {
      if (elements.listOrExpression() instanceof String text) {
        listExpression(text, context);
      } else {
        context.visible().templates(Json.plain(elements.listOrExpression()));
      }
    } else if (source instanceof Source.Stored stored) {
      context.visible().template(stored.type());
      context.visible().templates(Json.plain(stored.where()));
    } else if (source instanceof Source.Query query) {
      database(context.visible().template(query.database()), context);
      params(context).templates(Json.plain(query.params()));
    }
  }

  public static String path(String path, LoadContext context) {
    if (path.isBlank()) {
      throw new BadInputException("the path is empty: name a file or folder");
    }
    return context.visible().template(path);
  }

  public static String glob(String glob, LoadContext context) {
    if (!Templates.hasExpression(glob)) {
      Glob.check(glob);
    }
    return context.visible().template(glob);
  }

  public static String listExpression(String text, LoadContext context) {
    if (!text.startsWith("${{") || !text.endsWith("}}")) {
      throw new BadInputException(
          Texts.quote(text)
              + " is not a list: write [a, b], or one expression such as ${{ data.ids }}");
    }
    return context.visible().template(text);
  }

  public static String database(String name, LoadContext context) {
    Set<String> known = context.settings().databases().keySet();
    if (!Templates.hasExpression(name) && !known.contains(name)) {
      throw new BadInputException(
          "there is no database "
              + Texts.quote(name)
              + Names.didYouMean(name, known)
              + ": name it under 'databases' in worker.yaml");
    }

    return name;
  }
}
