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
 * milliseconds, a boolean as 0 or 1, and anything else, such as an enum, as its text. It answers
 * for every type, so Jdbi never searches its own factories.
 */
final class StoredValues implements QualifiedArgumentFactory.Preparable {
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
    if (value == null) {
      statement.setNull(position, Types.NULL);
    } else if (value instanceof Stored stored) {
      bind(statement, position, stored.value());
    } else if (value instanceof Number number) {
      statement.setLong(position, number.longValue());
    } else if (value instanceof Instant time) {
      statement.setLong(position, time.toEpochMilli());
    } else if (value instanceof Boolean flag) {
      statement.setLong(position, flag ? 1 : 0);
    } else {
      statement.setString(position, value.toString());
    }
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
