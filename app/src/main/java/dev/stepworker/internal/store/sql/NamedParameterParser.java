package dev.stepworker.internal.store.sql;

import org.jdbi.v3.core.statement.ParsedSql;
import org.jdbi.v3.core.statement.SqlParser;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/**
 * Finds the {@code :name} parameters of the store's own SQL. Jdbi's parser is a generated lexer
 * that is slow until the JVM has compiled it, and took a tenth of a short tick.
 */
final class NamedParameterParser implements SqlParser {
  @Override
  public ParsedSql parse(String sql, @Nullable StatementContext context) {
    ParsedSql.Builder parsed = ParsedSql.builder();
    char[] text = sql.toCharArray();
    int copied = 0;
    for (int at = 0; at < text.length - 1; ) {
      char c = text[at];
      char next = text[at + 1];
      if (c == '\'' || c == '"') {
        // A doubled quote reads as the end of one text and the start of another.
        at = after(sql, String.valueOf(c), at + 1);
      } else if (c == '-' && next == '-') {
        at = after(sql, "\n", at + 2);
      } else if (c == '/' && next == '*') {
        at = after(sql, "*/", at + 2);
      } else if (c == ':' && next == ':') {
        at += 2;
      } else if (c == ':' && Character.isLetter(next)) {
        parsed.append(sql.substring(copied, at));
        int start = ++at;
        while (at < text.length && (Character.isLetterOrDigit(text[at]) || text[at] == '_')) {
          at++;
        }
        parsed.appendNamedParameter(sql.substring(start, at));
        copied = at;
      } else {
        at++;
      }
    }
    return parsed.append(sql.substring(copied)).build();
  }

  private static int after(String sql, String end, int from) {
    int found = sql.indexOf(end, from);
    return found < 0 ? sql.length() : found + end.length();
  }

  @Override
  public String nameParameter(String name, StatementContext context) {
    return ":" + name;
  }
}
