package dev.stepworker.internal.store.user;

import java.util.List;
import java.util.Set;

/** Where a statement can run, with regard to a transaction. */
enum TransactionPlacement {
  /** It belongs to the call's transaction. */
  INSIDE,

  /** It only sets up the connection, so it does the same inside and outside. */
  EITHER,

  /** In a transaction it fails, or does nothing. */
  OUTSIDE;

  private static final Set<String> PRAGMAS_SET_OUTSIDE =
      Set.of(
          "foreign_keys", "journal_mode", "synchronous", "temp_store", "page_size", "auto_vacuum");
  private static final Set<String> PRAGMAS_INSIDE =
      Set.of(
          "defer_foreign_keys",
          "user_version",
          "application_id",
          "schema_version",
          "incremental_vacuum");
  private static final Set<String> WHOLE_DATABASES = Set.of("database", "tablespace", "system");

  static TransactionPlacement of(UserStatement statement, SqlSyntax syntax) {
    return switch (syntax) {
      case SQLITE -> onSqlite(statement);
      case POSTGRES -> onPostgres(statement);
      case MYSQL, STANDARD -> INSIDE;
    };
  }

  private static TransactionPlacement onSqlite(UserStatement statement) {
    return switch (statement.verb()) {
      case "vacuum", "detach" -> OUTSIDE;
      case "attach" -> EITHER;
      case "pragma" -> {
        String name = statement.pragma();
        boolean sets = statement.words().contains("=") || statement.words().contains("(");
        if (name.equals("wal_checkpoint") || (sets && PRAGMAS_SET_OUTSIDE.contains(name))) {
          yield OUTSIDE;
        }
        yield PRAGMAS_INSIDE.contains(name) ? INSIDE : EITHER;
      }
      default -> INSIDE;
    };
  }

  private static TransactionPlacement onPostgres(UserStatement statement) {
    List<String> words = statement.words();
    String object = statement.word(1);
    boolean concurrently = words.contains("concurrently");
    return switch (statement.verb()) {
      case "vacuum" -> OUTSIDE;
      case "set" ->
          Set.of("local", "transaction", "constraints").contains(object) ? INSIDE : EITHER;
      case "reset" -> EITHER;
      case "discard" -> outsideIf(object.equals("all"));
      case "cluster" -> outsideIf(statement.sql().strip().matches("(?i)cluster(\\s+verbose)?"));
      case "create", "drop" ->
          outsideIf(
              WHOLE_DATABASES.contains(object)
                  || (concurrently && List.of(object, statement.word(2)).contains("index")));
      case "alter" ->
          outsideIf(object.equals("system") || (concurrently && words.contains("detach")));
      case "reindex" ->
          outsideIf(concurrently || object.equals("schema") || WHOLE_DATABASES.contains(object));
      default -> INSIDE;
    };
  }

  private static TransactionPlacement outsideIf(boolean condition) {
    return condition ? OUTSIDE : INSIDE;
  }
}
