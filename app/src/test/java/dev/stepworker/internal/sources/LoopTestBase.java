package dev.stepworker.internal.sources;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.support.EngineTestBase;
import java.util.List;

/** Runs loops whose body adds each item to the trace. */
abstract class LoopTestBase extends EngineTestBase {
  private int workflows;

  JobView run(Step... steps) {
    return job(finish(start(steps)));
  }

  long start(Step... steps) {
    String name = "w" + ++workflows;
    define(name, steps);
    trace.clear();
    return enqueue(name);
  }

  long finish(long id) {
    tick();
    return id;
  }

  Step tracing(Source source) {
    return Step.forEach("each", source, (job, item) -> trace.add(item.text()));
  }

  List<String> items(Source source) {
    JobView job = run(tracing(source));
    assertThat(job.state()).as(job.error()).isEqualTo(JobState.DONE);
    return List.copyOf(trace);
  }

  /** The error of a loop that fails at once, before any item. */
  String refusal(Source source) {
    JobView job = run(tracing(source));
    assertThat(job.state()).as(job.error()).isEqualTo(JobState.FAILED);
    assertThat(trace).isEmpty();
    return job.error();
  }
}
