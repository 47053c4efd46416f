package dev.stepworker.cli.command;

import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that select jobs. */
public final class JobSelection {
  @Option(
      names = "--workflow",
      paramLabel = "NAME",
      description = "Only this workflow's jobs. May be repeated.")
  List<String> workflows = new ArrayList<>();

  @Option(
      names = "--tag",
      paramLabel = "TAG",
      description = "Only jobs with this tag. May be repeated.")
  List<String> tags = new ArrayList<>();

  @Option(
      names = "--parent",
      paramLabel = "ID",
      description = "Only this job's children. May be repeated.")
  List<Long> parents = new ArrayList<>();

  /** The options that were given, in an order that does not depend on how they were typed. */
  public List<String> asOptions() {
    List<String> options = new ArrayList<>();
    workflows.forEach(workflow -> options.add("--workflow=" + workflow));
    tags.forEach(tag -> options.add("--tag=" + tag));
    parents.forEach(parent -> options.add("--parent=" + parent));
    return options.stream().sorted().toList();
  }

  public JobFilter narrow(JobFilter jobs, List<JobState> states) {
    JobFilter filter = jobs;
    for (String workflow : workflows) {
      filter = filter.workflow(workflow);
    }
    for (String tag : tags) {
      filter = filter.tag(tag);
    }
    for (long parent : parents) {
      filter = filter.parent(parent);
    }
    for (JobState state : states) {
      filter = filter.state(state);
    }
    return filter;
  }
}
