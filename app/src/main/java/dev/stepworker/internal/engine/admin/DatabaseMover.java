package dev.stepworker.internal.engine.admin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.engine.claim.Recovery;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.move.Transfer;
import dev.stepworker.model.MoveResult;
import dev.stepworker.model.TickOptions;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Hands a SQLite home's state over to PostgreSQL, at a moment when no job runs. */
public final class DatabaseMover {
  private final EngineContext context;

  public DatabaseMover(EngineContext context) {
    this.context = context;
  }

  public MoveResult to(String url) {
    String database = context.settings().database();
    if (context.store().isShared()) {
      throw new BadInputException(
          "move starts from a SQLite file, and the database is PostgreSQL already: name the file"
              + " with --db, or between servers use pg_dump");
    }
    if (!context.store().exists()) {
      throw new BadInputException(
          "there is no database at "
              + database
              + ", so nothing is to move: check --home and --db, or just set 'database' in"
              + " worker.yaml");
    }
    context.store().identity();
    try (Transfer transfer = new Transfer(url, context.secrets())) {
      new Recovery(context, TickOptions.defaults().listener()).all();
      Map<String, Long> rows =
          context
              .store()
              .write(
                  tx -> {
                    refuseClaims(tx.claims().all());
                    return transfer.run(tx, Path.of(database));
                  });
      transfer.forgetEarlierUse(context.stateFolder());
      return new MoveResult(
          transfer.target(),
          rows.getOrDefault("jobs", 0L),
          rows.values().stream().mapToLong(Long::longValue).sum());
    }
  }

  private static void refuseClaims(List<Claims.Held> claims) {
    if (!claims.isEmpty()) {
      throw new UnavailableException(
          "job "
              + claims.get(0).jobId()
              + " is running: stop the ticks, as with 'worker cron remove', let the last one end,"
              + " and try again; nothing was moved",
          null);
    }
  }
}
