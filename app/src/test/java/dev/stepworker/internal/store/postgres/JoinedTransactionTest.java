package dev.stepworker.internal.store.postgres;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Step;
import dev.stepworker.internal.store.sql.PostgresSql;
import dev.stepworker.model.Control;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.support.TestPgBouncer;
import dev.stepworker.support.TestPostgres;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.PGConnection;

/** Jobs and events in an application's own transaction. */
@Tag("one-database")
class JoinedTransactionTest extends EngineTestBase {
  private static final String SETTINGS =
      "select concat_ws(' ', current_setting('search_path'), current_setting('lock_timeout'),"
          + " current_setting('enable_seqscan'), current_setting('jit'))";
  private static final NewJob MAIL = NewJob.of("mail");
  private static final NewEvent PAID = NewEvent.of("paid");

  private Connection app;

  @Override
  protected boolean usesPostgres() {
    return true;
  }

  @Override
  protected boolean startsMigrated() {
    return true;
  }

  @BeforeEach
  void connect() throws SQLException {
    plugin(registry -> registry.add(EventType.named("paid")));
    define("mail", traced("send"));
    define("wait", Step.waitFor("payment", "paid", null, null));
    define(
        "rival",
        Step.instant(
            "take",
            job -> {
              job.enqueue(MAIL.key("k").paused());
              job.emit(PAID.key("k"));
            }));
    app = begin(databaseUrl());
  }

  @AfterEach
  void disconnect() throws SQLException {
    app.close();
  }

  private static Connection begin(String url) throws SQLException {
    Connection connection = TestPostgres.connect(url);
    connection.setAutoCommit(false);
    return connection;
  }

  private static String ask(Connection connection, String statements) throws SQLException {
    try (Statement sql = connection.createStatement()) {
      return sql.execute(statements) && sql.getResultSet().next()
          ? sql.getResultSet().getString(1)
          : "";
    }
  }

  private void assertRefused(Connection connection, NewJob job, String words) throws SQLException {
    String before = ask(connection, SETTINGS);
    assertThatThrownBy(() -> worker().enqueue(connection, job)).hasMessageContaining(words);
    assertThat(ask(connection, SETTINGS)).isEqualTo(before);
  }

  @Test
  void storesWithTheCommitAndWakesListeners() throws SQLException {
    try (Connection listener = database()) {
      ask(listener, "listen " + PostgresSql.CHANNEL);
      worker().enqueue(app, MAIL.key("k"));
      worker().emit(app, PAID.key("k"));
      app.rollback();
      String large = "x".repeat(10_000);
      long id = worker().enqueue(app, MAIL.key("k").tag("t").with("text", large));
      long event = worker().emit(app, PAID.key("k"));
      assertThat(worker().enqueue(app, MAIL.key("k"))).isEqualTo(id);
      assertThat(worker().emit(app, PAID.key("k"))).isEqualTo(event);
      assertThat(column("select id from jobs union all select id from events")).isEmpty();

      app.commit();

      assertThat(listener.unwrap(PGConnection.class).getNotifications(30_000)).hasSize(1);
      assertThat(enqueue(MAIL.key("k"))).isEqualTo(id);
      assertThat(worker().emit(PAID.key("k"))).isEqualTo(event);
      assertThat(worker().emit(app, PAID.key("k"))).isEqualTo(event);
      tick();
      assertThat(position(id)).isEqualTo("done");
      assertThat(job(id).data()).containsEntry("text", large);
      assertThat(column("select 1 from joined_jobs union select 1 from joined_events")).isEmpty();
    }
  }

  @Test
  void anOpenTransactionHoldsUpNoTickAndItsEventIsNotMissed() throws SQLException {
    long first = enqueue(MAIL);
    long held = enqueue(MAIL.paused());
    long deleted = enqueue(MAIL.paused());
    ask(app, "set constraints all immediate");
    long afterFirst = worker().enqueue(app, MAIL.after(first));
    long afterHeld = worker().enqueue(app, MAIL.after(held).after(afterFirst));
    long orphan = worker().enqueue(app, MAIL.after(deleted));
    worker().emit(app, PAID);
    clock.advance(Duration.ofMillis(1));
    long waiting = enqueue("wait");
    control(deleted, new Control.Delete(false));
    tick();
    assertThat(position(first)).isEqualTo("done");
    assertThat(position(waiting)).isEqualTo("pending payment");

    app.commit();
    tick();

    assertThat(position(afterFirst)).isEqualTo("done");
    assertThat(position(waiting)).isEqualTo("done");
    assertThat(position(orphan)).isEqualTo("paused send");
    assertThat(position(afterHeld)).isEqualTo("pending send");
    control(held, new Control.Resume());
    tick();
    tick();
    assertThat(position(afterHeld)).isEqualTo("done");
  }

  @ParameterizedTest
  @ValueSource(strings = {"read committed", "serializable"})
  void aStepTakesAReservedKeyWithoutWaiting(String level) throws SQLException {
    ask(app, "set transaction isolation level " + level);
    long late = worker().enqueue(app, MAIL.key("k"));
    long follower = worker().enqueue(app, MAIL.after(late));
    worker().emit(app, PAID.key("k"));
    long rival = enqueue("rival");
    tick();
    assertThat(position(rival)).isEqualTo("done");

    app.commit();

    long holder = enqueue(MAIL.key("k"));
    assertThat(column("select id from jobs where workflow = 'mail' order by id"))
        .containsExactly("" + late, "" + follower, "" + holder);
    assertThat(position(late)).isEqualTo("aborted send");
    assertThat(column("select reason from jobs where id = " + late))
        .containsExactly(
            (level.equals("serializable") ? "another job" : "job " + holder)
                + " took its key first");
    assertThat(column("select id from events where name = 'paid'")).hasSize(1);
    if (level.equals("serializable")) {
      assertThat(position(follower)).isEqualTo("paused send");
    } else {
      assertThat(column("select after_id from dependencies")).containsExactly("" + holder);
    }
  }

  @Test
  void othersWaitForAReservedKeyAndGetItsJob() throws Exception {
    Worker worker = worker();
    long id = worker.enqueue(app, MAIL.key("k"));
    try (Connection second = begin(databaseUrl())) {
      ask(second, "set transaction isolation level repeatable read");
      CompletableFuture<Long> plain = inThread(() -> worker.enqueue(MAIL.key("k")));
      CompletableFuture<Long> joined = inThread(() -> worker.enqueue(second, MAIL.key("k")));
      until(() -> !column("select 1 from pg_locks where not granted").isEmpty());
      long other = enqueue(MAIL);
      tick();
      assertThat(position(other)).isEqualTo("done");
      app.commit();
      assertThat(plain.get()).isEqualTo(id);
      assertThat(joined.get()).isEqualTo(id);
    }
  }

  @Test
  void commitsThatWaitForTheSameJobsInAnotherOrderDoNotDeadlock() throws Exception {
    long one = enqueue(MAIL.paused());
    long other = enqueue(MAIL.paused());
    try (Connection second = begin(databaseUrl());
        Connection inTheWay = begin(databaseUrl())) {
      worker().enqueue(app, MAIL.after(one));
      worker().enqueue(app, MAIL.after(other));
      worker().enqueue(second, MAIL.after(other));
      worker().enqueue(second, MAIL.after(one));
      ask(inTheWay, "select id from jobs for update");
      FutureTask<String> firstCommit = commitInThread(app);
      FutureTask<String> secondCommit = commitInThread(second);
      String waiting =
          "select 1 from pg_stat_activity where datname = current_database() and wait_event_type ="
              + " 'Lock'";
      until(() -> column(waiting).size() == 2);
      inTheWay.commit();
      firstCommit.get();
      secondCommit.get();
    }
    assertThat(column("select blockers from jobs where state = 'pending'"))
        .containsExactly("1", "1", "1", "1");
  }

  private static FutureTask<String> commitInThread(Connection connection) {
    FutureTask<String> commit = new FutureTask<>(() -> ask(connection, "commit"));
    new Thread(commit).start();
    return commit;
  }

  private static CompletableFuture<Long> inThread(Supplier<Long> work) {
    return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
  }

  @Test
  void anOldSnapshotDoesNotKeepAKeyTaken() throws SQLException {
    long old = enqueue(MAIL.key("k"));
    ask(app, "set transaction isolation level repeatable read; select count(*) from jobs");
    tick();
    long id = worker().enqueue(app, MAIL.key("k").keyFor(Duration.ofHours(1)));
    app.commit();
    tick();
    assertThat(id).isNotEqualTo(old);
    assertThat(position(id)).isEqualTo("done");
    assertThat(enqueue(MAIL.key("k"))).isEqualTo(id);
  }

  @Test
  void keepsTheCallersSettingsThroughAPooler() throws Exception {
    assumeTrue(TestPgBouncer.isExpected(), "pgbouncer is not installed");
    sql("create schema shop; create table shop.jobs (name text)");
    try (TestPgBouncer pooler = new TestPgBouncer(URI.create(databaseUrl()).getPort(), 1);
        Connection pooled = begin(pooler.before(databaseUrl()))) {
      String session = ask(pooled, SETTINGS);
      ask(
          pooled,
          "set local search_path = shop; set local lock_timeout = '3s'; set local jit = on");
      ask(pooled, "create temporary table events (name text) on commit drop");
      long id = worker().enqueue(pooled, MAIL.key("k").after(enqueue(MAIL)));
      worker().emit(pooled, PAID.key("k"));
      ask(pooled, "set constraints all immediate");
      assertThat(ask(pooled, SETTINGS)).isEqualTo("shop 3s on on");
      pooled.commit();
      assertThat(ask(pooled, SETTINGS)).isEqualTo(session);
      assertThat(enqueue(MAIL.key("k"))).isEqualTo(id);
      assertThat(column("select event_key from events")).containsExactly("k");
    }
  }

  @Test
  void aRefusalLeavesTheTransactionUsable() throws SQLException {
    ask(app, "create table orders (id integer); insert into orders values (1)");
    assertRefused(app, NewJob.of("unknown"), "unknown");
    assertRefused(app, MAIL.after(99), "no job 99");
    ask(app, "update stepworker set format_version = 99");
    assertRefused(app, MAIL, "upgrade Stepworker");
    ask(app, "update stepworker set format_version = tables_version");

    ask(app, "create role joined_shop; set local role joined_shop");
    assertRefused(app, MAIL, "permission denied");
    ask(app, "reset role; grant select, insert on all tables in schema public to joined_shop");
    ask(app, "set local role joined_shop");
    assertRefused(app, MAIL, "may not update on jobs");
    ask(app, "reset role; grant update, delete on all tables in schema public to joined_shop");
    ask(app, "set local role joined_shop");
    long id = worker().enqueue(app, MAIL.key("k"));

    app.commit();
    assertThat(column("select id from orders")).containsExactly("1");
    assertThat(column("select id from jobs")).containsExactly("" + id);
  }

  @Test
  void refusesConnectionsThatItCannotJoin() throws SQLException {
    ask(app, "set transaction read only");
    assertRefused(app, MAIL, "read-only");
    assertThatThrownBy(() -> ask(app, "select 1 / 0")).isInstanceOf(SQLException.class);
    assertThatThrownBy(() -> worker().emit(app, PAID)).hasMessageContaining("already failed");
    app.rollback();
    app.setAutoCommit(true);
    assertRefused(app, MAIL, "setAutoCommit(false)");

    String copy = TestPostgres.migratedDatabase();
    try (Connection other = begin(copy)) {
      assertRefused(other, MAIL, "not to the worker's database");
    }
    TestPostgres.drop(copy);
    try (Connection sqlite = DriverManager.getConnection("jdbc:sqlite::memory:");
        Worker onSqlite = builder().database(home.resolve("other.db").toString()).open()) {
      assertThatThrownBy(() -> worker().enqueue(sqlite, MAIL))
          .hasMessageContaining("not to the worker's database");
      assertThatThrownBy(() -> onSqlite.enqueue(sqlite, MAIL))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("PostgreSQL");
    }
  }
}
