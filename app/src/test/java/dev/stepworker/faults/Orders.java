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
import java.util.List;
import java.util.Random;

/** Jobs with locks, undos and {@code finally} steps, whose data says where they fail or abort. */
public final class Orders implements Plugin {
  static final List<String> STEPS = List.of("reserve", "charge", "ship");
  static final List<String> FINALLY = List.of("tell", "close");
  static final int CUSTOMERS = 4;

  /** How many jobs may hold the lock that all of them need. */
  static final int STOCK = 3;

  static final String BROKE = "broke as planned";

  private static final String CUSTOMER = "customer-${{ data.customer }}";
  private static final String NOTE =
      "echo \"$WORKER_JOB_ID $WORKER_STEP $WORKER_IDEMPOTENCY_KEY $ROUND ${WORKER_UNDO_KEY:--}\" >>"
          + " trace";

  static NewJob any(Random random) {
    String step = STEPS.get(random.nextInt(STEPS.size()));
    int fate = random.nextInt(4);
    return NewJob.of("order")
        .priority(random.nextInt(10))
        .with("customer", random.nextInt(CUSTOMERS))
        .with("fails", fate < 2 ? step : "")
        .with("aborts", fate == 2 ? step : "");
  }

  @Override
  public void register(Registry registry) {
    registry.add(
        Workflow.named("order")
            .lock("stock")
            .lock(CUSTOMER)
            .step(Step.of("reserve", Orders::act).undo(Step.instant("undo-reserve", Orders::note)))
            .step(Step.of("charge", Orders::act).undo(Step.script("undo-charge", NOTE)))
            .step(Step.of("ship", Orders::act).undo(Step.instant("undo-ship", Orders::note)))
            .onEnd(Step.script("tell", NOTE))
            .onEnd(Step.instant("close", Orders::note))
            .build());
    registry.add(Workflow.named("keep-stock").lock("stock").step(Step.sleep("keep", "1d")).build());
    registry.add(
        Workflow.named("keep-customer").lock(CUSTOMER).step(Step.sleep("keep", "1d")).build());
  }

  private static Outcome act(Job job) throws IOException {
    note(job);
    if (job.step().equals(job.data().getString("fails"))) {
      return Outcome.fail(BROKE);
    }
    return job.step().equals(job.data().getString("aborts"))
        ? Outcome.abort(BROKE)
        : Outcome.done();
  }

  private static void note(Job job) throws IOException {
    String line =
        "%d %s %s %s %s\n"
            .formatted(
                job.id(),
                job.step(),
                job.idempotencyKey(),
                System.getenv("ROUND"),
                job.undoKey().orElse("-"));
    Files.writeString(job.dir().resolve("trace"), line, StandardOpenOption.APPEND);
  }
}
