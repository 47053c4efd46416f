package dev.stepworker.internal.engine.alert;

import dev.stepworker.api.NewJob;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;

/** A home whose workflow {@code w} fails unless its input {@code ok} is {@code yes}. */
abstract class AlertTestBase extends EngineTestBase {
  static final String TRACE = "run: 'echo \"$WORKER_EVENT $EVENT_WORKFLOW\" >> told'";

  void settings(String notify) {
    write(
        "worker.yaml",
        "zone: UTC\nhost: db1\nurl: https://example.com/worker/\nnotify: " + notify + "\n");
  }

  void workflow(String name, String keys) {
    write(
        "workflows/" + name + ".yaml",
        keys
            + "\n"
            + "retry: {max-attempts: 1}\n"
            + "steps: [{name: a, run: 'echo disk is full; test $DATA_OK = yes'}]\n");
  }

  /** Gives one job to one tick for each word, and returns the last job. */
  long runs(String workflow, String outcomes) {
    long id = 0;
    for (String ok : outcomes.split(" ", -1)) {
      id = enqueue(NewJob.of(workflow).with("ok", ok));
      tick();
    }
    return id;
  }

  List<String> told() {
    return lines("told");
  }

  /** The oldest first. */
  List<JobView> messages() {
    return worker().jobs(JobFilter.all().tag("notify"), 100).stream()
        .sorted(Comparator.comparingLong(JobView::id))
        .toList();
  }

  List<String> streaks() throws SQLException {
    return column("select workflow || ' ' || failures from failure_streaks order by workflow");
  }
}
