package dev.stepworker.faults;

import dev.stepworker.api.Job;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Registry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A family of three generations, whose youngest run a parallel loop. Each call notes itself in the
 * trace.
 */
public final class Forks implements Plugin {
  static final int BRANCHES = 4;
  static final int ITEMS = 6;
  static final int WIDTH = 3;

  @Override
  public void register(Registry registry) {
    Map<String, String> down = Map.of("trace", "${{ data.trace }}", "name", "${{ job.id }}");
    registry.add(
        Workflow.named("fork")
            .step(
                Step.workflow(
                        "fan",
                        "branch",
                        Map.of("trace", "${{ data.trace }}", "name", "${{ job.id }}.${{ item }}"))
                    .forEach(upTo(BRANCHES))
                    .parallel(2)
                    .collect("all"))
            .step(Step.instant("join", Forks::join))
            .build());
    registry.add(
        Workflow.named("branch")
            .step(Step.workflow("one", "leaf", down).saveAs("leaf"))
            .step(Step.instant("join", Forks::join))
            .build());
    registry.add(
        Workflow.named("leaf")
            .step(
                Step.instant("each", Forks::note)
                    .forEach(upTo(ITEMS))
                    .parallel(WIDTH)
                    .collect("all"))
            .step(Step.instant("join", Forks::join))
            .build());
  }

  private static Source upTo(int last) {
    return Source.list(IntStream.rangeClosed(1, last).boxed().toList());
  }

  private static void join(Job job) throws IOException {
    note(job);
    job.data().set("joined", job.data().has("joined") ? job.data().getLong("joined") + 1 : 1);
  }

  private static void note(Job job) throws IOException {
    Files.writeString(
        Path.of(job.data().getString("trace")),
        job.idempotencyKey() + " " + System.getenv("ROUND") + "\n",
        StandardOpenOption.APPEND);
  }
}
