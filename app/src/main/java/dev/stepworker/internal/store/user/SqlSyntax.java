package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where a database's quotes and comments end. Jdbi's parser knows one set of rules only, by which
 * {@code escape '\'} has no end and a dollar-quoted body has parameters.
 */
enum SqlSyntax {
  SQLITE,
  POSTGRES,
  MYSQL,
  STANDARD;

  private static final Pattern DOLLAR_TAG = Pattern.compile("\\$(?:[\\p{L}_][\\p{L}\\p{N}_]*)?\\$");

  /** The end of the comment that starts there, or {@code at} if none does. */
  int afterComment(String sql, int at) {
    if (sql.startsWith("--", at) || (this == MYSQL && sql.charAt(at) == '#')) {
      int end = sql.indexOf('\n', at);
      return end < 0 ? sql.length() : end;
    }
    if (!sql.startsWith("/*", at)) {
      return at;
    }
    int depth = 1;
    for (int i = at + 2; i < sql.length(); i++) {
      if (sql.startsWith("*/", i)) {
        i++;
        if (--depth == 0) {
          return i + 1;
        }
      } else if (this == POSTGRES && sql.startsWith("/*", i)) {
        i++;
        depth++;
      }
    }
    throw endless(sql, at);
  }

  /** The end of the string or quoted name that starts there, or {@code at} if none does. */
  int afterQuote(String sql, int at) {
    char c = sql.charAt(at);
    if (this == POSTGRES && (c == 'e' || c == 'E') && sql.startsWith("'", at + 1)) {
      return after(sql, at + 1, "'", "'", true);
    } else if (c == '\'' || c == '"' || (c == '`' && this != POSTGRES)) {
      return after(sql, at, String.valueOf(c), String.valueOf(c), this == MYSQL && c != '`');
    } else if (c == '[' && this == SQLITE) {
      return after(sql, at, "[", "]", false);
    } else if (c == '$' && (this == POSTGRES || this == STANDARD)) {
      Matcher tag = DOLLAR_TAG.matcher(sql).region(at, sql.length());
      return tag.lookingAt() ? after(sql, at, tag.group(), tag.group(), false) : at;
    }
    return at;
  }

  private static int after(String sql, int at, String open, String close, boolean backslashes) {
    for (int i = at + open.length(); i < sql.length(); i++) {
      if (backslashes && (sql.charAt(i) == '\\' || sql.startsWith(close + close, i))) {
        i++;
      } else if (sql.startsWith(close, i)) {
        return i + close.length();
      }
    }
    throw endless(sql, at);
  }

  private static BadInputException endless(String sql, int at) {
    return new BadInputException(
        "the SQL has a quote or comment without an end: close " + Texts.quote(sql.substring(at)));
  }
}
