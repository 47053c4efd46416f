package dev.stepworker.internal.steps;

import dev.stepworker.api.Job;

/** What the built-in step bodies need of a call, beyond what users' code sees. */
public interface StepContext extends Job {
  /** The environment of the home, the workflow and the step, with expressions expanded. */
  Variables variables();

  /** Adds a script's raw output to the log. Safe from any thread. */
  void output(String text);

  /** The last line of this call's output that is not blank, masked; empty if there is none. */
  String lastOutputLine();
}
