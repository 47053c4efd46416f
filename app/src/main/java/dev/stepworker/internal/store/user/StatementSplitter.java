package dev.stepworker.internal.store.user;

import dev.stepworker.api.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jdbi.v3.core.statement.ColonPrefixSqlParser;
import org.jdbi.v3.core.statement.ParsedSql;
import org.jdbi.v3.core.statement.SqlParser;

/** Splits a text into statements, and has Jdbi find the parameters outside quotes and comments. */
final class StatementSplitter {
  private static final SqlParser PARAMETERS = new ColonPrefixSqlParser();
  private static final Set<String> WITH_BODY = Set.of("trigger", "function", "procedure");
  private static final int LEADING_WORDS = 4;

  private final SqlSyntax syntax;
  private final List<UserStatement> statements = new ArrayList<>();
  private final StringBuilder sql = new StringBuilder();
  private final StringBuilder code = new StringBuilder();
  private final List<String> names = new ArrayList<>();
  private final List<String> words = new ArrayList<>();
  private boolean inBody;

  private StatementSplitter(SqlSyntax syntax) {
    this.syntax = syntax;
  }

  /** At least one statement. */
  static List<UserStatement> split(String text, SqlSyntax syntax) {
    StatementSplitter splitter = new StatementSplitter(syntax);
    for (int at = 0; at < text.length(); ) {
      at = splitter.token(text, at);
    }
    splitter.endStatement();
    if (splitter.statements.isEmpty()) {
      throw new BadInputException("the SQL is empty: write a statement");
    }
    return List.copyOf(splitter.statements);
  }

  private int token(String text, int at) {
    int end = Math.max(syntax.afterComment(text, at), syntax.afterQuote(text, at));
    if (end > at) {
      endCode();
      sql.append(text, at, end);
      return end;
    }
    while (end < text.length() && Character.isJavaIdentifierPart(text.charAt(end))) {
      end++;
    }
    end = Math.max(end, at + 1);
    String token = text.substring(at, end);
    if (token.equals(";") && (!inBody || endsBody())) {
      endStatement();
      return end;
    }
    code.append(token);
    if (!token.isBlank()) {
      words.add(token.toLowerCase(Locale.ROOT));
      inBody |=
          token.equalsIgnoreCase("begin")
              && words.get(0).equals("create")
              && words.stream().limit(LEADING_WORDS).anyMatch(WITH_BODY::contains);
    }
    return end;
  }

  /** The END of a CASE never follows a semicolon. */
  private boolean endsBody() {
    return words.subList(words.size() - 2, words.size()).equals(List.of(";", "end"));
  }

  private void endCode() {
    String text = code.toString();
    code.setLength(0);
    if (syntax == SqlSyntax.POSTGRES) {
      // There it is an operator, which the driver wants doubled.
      text = text.replace("??", "?").replace("?", "??");
    } else if (text.contains("?")) {
      throw new BadInputException("the SQL has a '?': write :name, and give the value in params");
    }
    if (text.contains(":")) {
      ParsedSql parsed = PARAMETERS.parse(text, null);
      names.addAll(parsed.getParameters().getParameterNames());
      text = parsed.getSql();
    }
    sql.append(text);
  }

  private void endStatement() {
    endCode();
    if (!words.isEmpty()) {
      statements.add(new UserStatement(sql.toString(), List.copyOf(names), List.copyOf(words)));
    }
    sql.setLength(0);
    names.clear();
    words.clear();
    inBody = false;
  }
}
