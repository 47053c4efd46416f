package dev.stepworker.faults;

import dev.stepworker.api.Job;
import dev.stepworker.api.Outcome;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Registry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** Java steps that are hard on their worker. */
public final class Misbehaving implements Plugin {
  static final int HOARDED_CALLS = 500;

  private final List<byte[]> hoard = new ArrayList<>();

  @Override
  public void register(Registry registry) {
    add(registry, "exits", job -> harm(job, () -> System.exit(7)));
    add(registry, "exhausts", job -> harm(job, this::exhaustHeap));
    add(registry, "hoards", this::hoardSome);
    add(registry, "deaf", Misbehaving::ignoreInterrupts);
  }

  private static void add(Registry registry, String name, Step.Decision body) {
    registry.add(Workflow.named(name).step(Step.of("s1", body)).build());
  }

  /** Waits until the test has seen the neighbours start. */
  private static Outcome harm(Job job, Runnable harm) {
    awaitFile(job.dir().resolve("harm"));
    harm.run();
    return Outcome.done();
  }

  private void exhaustHeap() {
    while (hoard.size() < Integer.MAX_VALUE) {
      hoard.add(new byte[1 << 20]);
    }
  }

  private Outcome hoardSome(Job job) {
    hoard.add(new byte[256 << 10]);
    long calls = job.data().getLong("calls") + 1;
    job.data().set("calls", calls);
    return calls < HOARDED_CALLS ? Outcome.repeat() : Outcome.done();
  }

  private static Outcome ignoreInterrupts(Job job) throws IOException {
    Files.writeString(
        job.dir().resolve("trace"), "deaf\n", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    awaitFile(job.dir().resolve("hear"));
    return Outcome.done();
  }

  private static void awaitFile(Path file) {
    while (!Files.exists(file)) {
      Thread.interrupted();
      LockSupport.parkNanos(20_000_000);
    }
  }
}
