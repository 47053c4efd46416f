import dev.stepworker.api.*;

/** A workflow in Java, compiled when it is first needed: {@code worker run countdown}. */
public final class Countdown implements Plugin {
  @Override
  public void register(Registry registry) {
    registry.add(
        Workflow.named("countdown")
            .step(Step.instant("start", job -> job.data().set("left", 3)))
            .step(Step.longRunning("count", Countdown::count))
            .step(Step.instant("announce", job -> job.log("lift-off")))
            .build());
  }

  /** Each repeat is checkpointed, so after a crash the count goes on where it was. */
  private static Outcome count(Job job) {
    long left = job.data().getLong("left");
    job.log(left + "...");
    job.data().set("left", left - 1);
    return left > 1 ? Outcome.repeat() : Outcome.done();
  }
}
