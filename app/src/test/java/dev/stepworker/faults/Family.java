package dev.stepworker.faults;

import dev.stepworker.api.Job;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Registry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** Jobs of Java and shell steps that note each call, count it in their data, and have children. */
public final class Family implements Plugin {
  static final int CHILDREN = 3;

  private static final String SCRIPT =
      """
      echo "$WORKER_JOB_ID $WORKER_STEP $WORKER_IDEMPOTENCY_KEY $ROUND" >> trace
      echo "calls:=$((DATA_CALLS + 1))" >> "$WORKER_OUTPUT"
      """;

  @Override
  public void register(Registry registry) {
    registry.add(
        Workflow.named("parent")
            .step(Step.instant("first", Family::note))
            .step(Step.script("shell", SCRIPT))
            .step(Step.longRunning("spawn", Family::spawn))
            .step(Step.instant("last", Family::note))
            .build());
    registry.add(
        Workflow.named("child")
            .step(Step.script("shell", SCRIPT))
            .step(Step.instant("last", Family::note))
            .build());
  }

  private static Outcome spawn(Job job) throws IOException {
    note(job);
    long born = job.data().getLong("born") + 1;
    job.data().set("born", born);
    job.enqueue(NewJob.of("child").with("calls", 0).with("name", job.id() + "." + born));
    return born < CHILDREN ? Outcome.repeat() : Outcome.done();
  }

  private static void note(Job job) throws IOException {
    String key = job.idempotencyKey();
    Files.writeString(
        job.dir().resolve("trace"),
        job.id() + " " + job.step() + " " + key + " " + System.getenv("ROUND") + "\n",
        StandardOpenOption.APPEND);
    job.data().set("calls", job.data().getLong("calls") + 1);
  }
}
