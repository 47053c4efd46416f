package dev.stepworker.internal.store.sql;

import java.sql.Connection;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.argument.Arguments;
import org.jdbi.v3.core.cache.internal.DefaultJdbiCacheBuilder;
import org.jdbi.v3.core.config.ConfigRegistry;
import org.jdbi.v3.core.statement.SqlParser;
import org.jdbi.v3.core.statement.SqlStatements;
import org.jdbi.v3.core.statement.StatementExceptions;

/** Sets Jdbi up for one of the store's connections. */
final class JdbiSetup {
  static final SqlParser PARSER = new NamedParameterParser();

  static {
    // Done here, so that JdbiPreloader can have it done early and other threads wait for it.
    new ConfigRegistry();
  }

  private JdbiSetup() {}

  static Handle open(Connection connection, StatementCache statements, QueuedStatements queued) {
    Handle handle = Jdbi.open(connection).setStatementBuilder(statements);
    SqlStatements config = handle.getConfig(SqlStatements.class);
    config.setSqlParser(PARSER);
    // Jdbi would keep 1,000 texts, and that of a batch of rows can be several hundred KiB long.
    config.setTemplateCache(DefaultJdbiCacheBuilder.builder().maxSize(StatementCache.MOST));
    // This also replaces Jdbi's <name> templates, so bindList does not work: use Parameters.
    config.setTemplateEngine(queued);
    config.addCustomizer(queued);
    Arguments arguments = handle.getConfig(Arguments.class);
    arguments.register(new StoredValues());
    arguments.setUntypedNullArgument(StoredValues.argument(null));
    // Jdbi's messages would quote the bound values, which hold users' data.
    handle
        .getConfig(StatementExceptions.class)
        .setMessageRendering(StatementExceptions.MessageRendering.NONE);
    return handle;
  }
}
