package dev.stepworker.internal.store.sql;

import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jdbi.v3.core.argument.Argument;
import org.jdbi.v3.core.argument.QualifiedArgumentFactory;
import org.jdbi.v3.core.config.ConfigRegistry;
import org.jdbi.v3.core.qualifier.QualifiedType;
import org.jdbi.v3.core.statement.StatementContext;
import org.jspecify.annotations.Nullable;

/**
 * Binds values as both databases store them: a number as a whole number, an instant as
 * milliseconds, a boolean as 0 or 1, and anything else, such as an enum, as its text. Arrays are
 * for PostgreSQL. It answers for every type, so Jdbi never searches its own factories.
 */
public final class StoredValues implements QualifiedArgumentFactory.Preparable {
  /** A value that Jdbi can bind without looking up its type. */
  private record Stored(@Nullable Object value) implements Argument {
    @Override
    public void apply(int position, PreparedStatement statement, StatementContext context)
        throws SQLException {
      bind(statement, position, value);
    }
  }

  static Argument argument(@Nullable Object value) {
    return value instanceof Argument given ? given : new Stored(value);
  }

  static void bind(PreparedStatement statement, int position, @Nullable Object value)
      throws SQLException {
    if (value instanceof Object[] || value instanceof long[]) {
      statement.setObject(position, value);
      return;
    }
    Object stored = stored(value instanceof Stored wrapped ? wrapped.value() : value);
    if (stored == null) {
      statement.setNull(position, Types.NULL);
    } else if (stored instanceof Long number) {
      statement.setLong(position, number);
    } else {
      statement.setString(position, (String) stored);
    }
  }

  /** Gives a {@code Long}, a {@code String} or null. */
  public static @Nullable Object stored(@Nullable Object value) {
    if (value == null || value instanceof Long) {
      return value;
    } else if (value instanceof Number number) {
      return number.longValue();
    } else if (value instanceof Instant time) {
      return time.toEpochMilli();
    } else if (value instanceof Boolean flag) {
      return flag ? 1L : 0L;
    }
    return value.toString();
  }

  @Override
  public Optional<Function<Object, Argument>> prepare(
      QualifiedType<?> type, ConfigRegistry config) {
    return Optional.of(StoredValues::argument);
  }

  @Override
  public Optional<Argument> build(
      QualifiedType<?> type, @Nullable Object value, ConfigRegistry config) {
    return Optional.of(argument(value));
  }
}
