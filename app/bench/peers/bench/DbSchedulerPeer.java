package bench;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerBuilder;
import com.github.kagkarlsson.scheduler.SchedulerClient;
import com.github.kagkarlsson.scheduler.event.AbstractSchedulerListener;
import com.github.kagkarlsson.scheduler.task.ExecutionComplete;
import com.github.kagkarlsson.scheduler.task.TaskInstance;
import com.github.kagkarlsson.scheduler.task.helper.OneTimeTask;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import javax.sql.DataSource;

/** {@code prepare|run URL JOBS} with db-scheduler. */
final class DbSchedulerPeer {
  private DbSchedulerPeer() {}

  public static void main(String[] args) throws SQLException, InterruptedException {
    DataSource pool = Pools.of(args[1]);
    boolean postgres = args[1].startsWith("jdbc:postgresql:");
    int jobs = Integer.parseInt(args[2]);
    OneTimeTask<Void> task = Tasks.oneTime("empty").execute((instance, context) -> {});
    if (args[0].equals("prepare")) {
      createTable(pool, postgres);
      List<TaskInstance<?>> all =
          IntStream.range(0, jobs).<TaskInstance<?>>mapToObj(n -> task.instance("" + n)).toList();
      SchedulerClient.Builder.create(pool, task)
          .build()
          .scheduleBatch(all, Instant.now().minusSeconds(1));
    } else {
      CountDownLatch left = new CountDownLatch(jobs);
      SchedulerBuilder builder =
          Scheduler.create(pool, task)
              .threads(Pools.THREADS)
              .pollingInterval(Duration.ofMillis(100))
              .addSchedulerListener(
                  new AbstractSchedulerListener() {
                    @Override
                    public void onExecutionComplete(ExecutionComplete complete) {
                      left.countDown();
                    }
                  });
      // Lock-and-fetch is its advice for throughput, and needs SKIP LOCKED.
      (postgres ? builder.pollUsingLockAndFetch(4.0, 20.0) : builder.pollUsingFetch(4.0, 20.0))
          .build()
          .start();
      left.await();
    }
    // Without an orderly shutdown, which would only add to its time.
    System.exit(0);
  }

  private static void createTable(DataSource pool, boolean postgres) throws SQLException {
    String time = postgres ? "timestamptz" : "timestamp";
    try (Connection connection = pool.getConnection();
        Statement sql = connection.createStatement()) {
      sql.execute(
          """
          create table if not exists scheduled_tasks (
            task_name text not null, task_instance text not null, task_data %2$s, execution_time %1$s not null,
            picked boolean not null, picked_by text, last_success %1$s, last_failure %1$s, consecutive_failures int,
            last_heartbeat %1$s, version bigint not null, priority smallint, primary key (task_name, task_instance))
          """
              .formatted(time, postgres ? "bytea" : "blob"));
      sql.execute("create index if not exists by_time on scheduled_tasks (execution_time)");
      sql.execute("create index if not exists by_heartbeat on scheduled_tasks (last_heartbeat)");
    }
  }
}
