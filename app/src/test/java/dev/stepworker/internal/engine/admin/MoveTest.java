package dev.stepworker.internal.engine.admin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.model.Control;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickResult;
import dev.stepworker.model.WorkflowHistory;
import dev.stepworker.support.EngineTestBase;
import dev.stepworker.support.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class MoveTest extends EngineTestBase {
  private final String url = TestPostgres.freshDatabase();

  private Worker moved() {
    return builder().database(url).open();
  }

  private String onTarget(String statement) throws SQLException {
    try (Connection connection = TestPostgres.connect(url);
        Statement sql = connection.createStatement()) {
      return sql.execute(statement) && sql.getResultSet().next()
          ? sql.getResultSet().getString(1)
          : null;
    }
  }

  @Test
  void historyOfPrunedJobsAndMissedOccurrencesMovesToo() {
    write("workflows/w.yaml", "{schedule: '@daily', steps: [{name: a, run: 'true'}]}");
    enqueue("w");
    tick();
    clock.advance(Duration.ofDays(8));
    tick();
    WorkflowHistory before = worker().history().of("w", 10);
    assertThat(before.runs()).extracting(WorkflowHistory.Run::stored).containsExactly(true, false);
    assertThat(before.gaps()).hasSize(1);
    worker().moveTo(url);
    try (Worker moved = moved()) {
      assertThat(moved.history().of("w", 10)).isEqualTo(before);
    }
  }

  @Test
  void lockStaysHeldAndItsWaiterGetsItAfterwards() {
    write("workflows/w.yaml", "{lock: disk, steps: [{name: a, sleep: 1h}]}");
    long holder = enqueue("w");
    long waiter = enqueue("w");
    tick();
    worker().moveTo(url);
    try (Worker moved = moved()) {
      assertThat(moved.tick().turns()).isZero();
      assertThat(moved.job(waiter).reason()).endsWith("held by job " + holder);
      moved.control(JobFilter.id(holder), new Control.Abort(""));
      assertThat(moved.tick().turns()).isOne();
    }
  }

  @Test
  void aWaitingParentFindsItsChildrenAfterwards() {
    define("child", Step.approve("ask", "Go?"));
    define(
        "w",
        Step.workflow("fan", "child", Map.of()).forEach(Source.list(List.of(1, 2))).parallel(2));
    long parent = enqueue("w");
    tick();
    worker().moveTo(url);
    try (Worker moved = moved()) {
      moved.control(JobFilter.all().workflow("child"), new Control.Approve("ada", Map.of()));
      moved.tick();
      assertThat(moved.job(parent).state()).isEqualTo(JobState.DONE);
      assertThat(moved.jobs(JobFilter.all().workflow("child"), 10))
          .map(JobView::parent)
          .containsExactly(parent, parent);
    }
  }

  @Test
  void openQuestionsAndDecisionsMoveToo() {
    define("w", Step.approve("ask", "Go?"));
    long decided = enqueue("w");
    long open = enqueue("w");
    tick();
    Control approve = new Control.Approve("ada", Map.of());
    control(decided, approve);
    worker().moveTo(url);
    try (Worker moved = moved()) {
      assertThat(moved.control(JobFilter.ids(List.of(decided, open)), approve).changed())
          .containsExactly(open);
      assertThat(moved.run(decided).state()).isEqualTo(JobState.DONE);
      assertThat(moved.run(open).state()).isEqualTo(JobState.DONE);
    }
  }

  @Test
  void halfDoneLoopCarriesOnWithTheSameKeysAndNoIdComesBack() {
    write("items.txt", "a\nb\nc\n");
    write(
        "workflows/w.yaml",
        """
        steps:
          - {name: first, run: 'echo "grüße \\\\ 😀"; echo kept=yes >> "$WORKER_OUTPUT"'}
          - name: each
            for-each: {command: cat items.txt}
            run: echo $ITEM $DATA_KEPT $WORKER_IDEMPOTENCY_KEY >> calls; [ $ITEM != b ] || [ -e fixed ]
            retry: {max-attempts: 3, delay: 1m}
        """);
    long id = enqueue(NewJob.of("w").tag("mine").key("k"));
    long waiting = enqueue(NewJob.of("w").after(id));
    long deleted = enqueue("w");
    control(deleted, new Control.Abort("unwanted"));
    control(deleted, new Control.Delete(false));
    tick();
    tick();
    assertThat(lines("calls")).hasSize(2);
    write("items.txt", "other\n");
    write("fixed", "");
    List<JobView> before = worker().status(JobFilter.all(), 10).jobs();
    String log = log(id);

    assertThat(worker().moveTo(url).jobs()).isEqualTo(2);

    try (Worker moved = moved()) {
      assertThat(moved.status(JobFilter.all(), 10).jobs()).isEqualTo(before);
      assertThat(moved.log(id, 0).text()).isEqualTo(log).contains("😀");
      assertThat(moved.enqueue(NewJob.of("w").key("k"))).isEqualTo(id);
      clock.advance(Duration.ofHours(1));
      moved.tick();
      assertThat(moved.job(id).state()).as("%s", moved.why(id)).isEqualTo(JobState.DONE);
      assertThat(moved.run(waiting).state()).isEqualTo(JobState.DONE);
      assertThat(moved.enqueue(NewJob.of("w"))).isGreaterThan(deleted);
    }
    List<String> calls = lines("calls");
    assertThat(calls)
        .map(line -> line.substring(0, line.lastIndexOf(' ')))
        .containsExactly("a yes", "b yes", "b yes", "c yes", "other yes");
    assertThat(calls.get(2)).isEqualTo(calls.get(1));
  }

  @Test
  void oldFileRefusesEvenOpenWorkersUntilTheMoveIsUndone() throws IOException {
    define("w", traced("work"));
    enqueue("w");
    Worker open = open();
    open.enqueue(NewJob.of("w"));
    worker().moveTo(url);
    Path mark = home.toRealPath().resolve("state/worker.db-moved");

    for (Runnable use :
        List.<Runnable>of(
            open::tick,
            () -> open.enqueue(NewJob.of("w")),
            () -> open().tick(),
            () -> open.job(1),
            () -> open.moveTo(url))) {
      assertThatThrownBy(use::run)
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll(url, "worker.yaml", "delete " + mark);
    }
    assertThat(trace).isEmpty();

    Files.delete(mark);
    assertThat(open.tick().turns()).isEqualTo(2);
  }

  @Test
  void unknownTablesMoveWithTheirKeysCountersAndGeneratedColumns() throws SQLException {
    String table =
        "create table \"a tree\" (id %s, up bigint references \"a tree\" (id), job bigint"
            + " references jobs (id), bits %s, twice bigint generated always as (id * 2) stored)";
    sql(table.formatted("integer primary key autoincrement", "blob"));
    sql(
        "with recursive n (i) as (select 1 union all select i + 1 from n where i < 2501) insert"
            + " into \"a tree\" (id, up, bits) select i, i % 2500 + 1, x'00ff' from n");
    sql("delete from \"a tree\" where id = 2501");
    assertThatThrownBy(() -> worker().moveTo(url)).hasMessageContainingAll("'a tree'", "create it");
    try (Worker look = moved()) {
      look.status(JobFilter.all(), 0);
    }
    onTarget(table.formatted("bigint generated always as identity primary key", "bytea"));

    worker().moveTo(url);

    assertThat(
            onTarget("select count(*) from \"a tree\" where bits = '\\x00ff' and twice = id * 2"))
        .isEqualTo("2500");
    assertThat(onTarget("insert into \"a tree\" (up) values (1) returning id")).isEqualTo("2502");
    assertThatThrownBy(() -> onTarget("insert into \"a tree\" (job) values (9)"))
        .hasMessageContaining("foreign key");
  }

  @Test
  void targetThatIsNotEmptyIsLeftAsItWas() throws SQLException {
    define("w", traced("work"));
    enqueue("w");
    onTarget("create table orders (id int)");
    assertThatThrownBy(() -> worker().moveTo(url)).hasMessageContainingAll("not empty", "orders");
    assertThat(onTarget("select to_regclass('jobs')")).isNull();
    onTarget("drop table orders");
    try (Worker other = moved()) {
      other.enqueue(NewJob.of("w"));
      assertThatThrownBy(() -> other.moveTo(url)).hasMessageContaining("pg_dump");
    }
    assertThatThrownBy(() -> worker().moveTo(url)).hasMessageContaining("not empty");
    assertThat(tick().turns()).isOne();
  }

  @Test
  void rowThatCannotMoveLeavesBothDatabasesAsTheyWere() throws SQLException {
    define("w", traced("work"));
    enqueue("w");
    sql("insert into logs (job_id, start_at, end_at, content) values (99, 0, 1, 'x')");
    assertThatThrownBy(() -> worker().moveTo(url)).hasMessageContainingAll("logs", "foreign key");
    assertThat(onTarget("select to_regclass('jobs')")).isNull();
    assertThat(tick().turns()).isOne();
  }

  @Test
  void liveRunningJobStopsTheMoveAndADeadWorkersDoesNot() throws SQLException {
    CountDownLatch go = new CountDownLatch(1);
    define(
        "w",
        Step.instant(
            "work",
            job -> {
              trace.add("work");
              go.await();
            }));
    long id = enqueue("w");
    CompletableFuture<TickResult> tick = tickInBackground();
    until(() -> !trace.isEmpty());
    assertThatThrownBy(() -> open().moveTo(url))
        .isInstanceOf(UnavailableException.class)
        .hasMessageContaining("job " + id + " is running");
    go.countDown();
    tick.join();
    long orphan = enqueue("w");
    sql("update jobs set state = 'running', owner = 7, machine = 'gone' where id = " + orphan);

    worker().moveTo(url);

    try (Worker moved = moved()) {
      assertThat(moved.job(orphan).state()).isEqualTo(JobState.PENDING);
    }
  }
}
