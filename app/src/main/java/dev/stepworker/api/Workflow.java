package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A named list of steps. Immutable. */
public final class Workflow {
  private final String name;
  private final @Nullable String title;
  private final @Nullable Function<Data, String> computedTitle;
  private final String description;
  private final @Nullable List<Field> inputs;
  private final int priority;
  private final List<String> tags;
  private final List<String> hosts;
  private final @Nullable Integer concurrency;
  private final List<String> locks;
  private final boolean ownPlace;
  private final boolean eager;
  private final Map<String, String> env;
  private final @Nullable String dir;
  private final Retry retry;
  private final @Nullable Duration giveUpAfter;
  private final @Nullable Duration slowAfter;
  private final @Nullable String ping;
  private final @Nullable Schedule schedule;
  private final Notify notify;
  private final Step.@Nullable Work setup;
  private final Step.@Nullable Work shutdown;
  private final List<Step> steps;
  private final List<Step> onEnd;

  private Workflow(Builder builder) {
    name = builder.name;
    title = builder.title;
    computedTitle = builder.computedTitle;
    description = builder.description;
    inputs = builder.inputs == null ? null : List.copyOf(builder.inputs);
    priority = builder.priority;
    tags = builder.tags;
    hosts = List.copyOf(builder.hosts);
    concurrency = builder.concurrency;
    locks = List.copyOf(builder.locks);
    ownPlace = builder.ownPlace;
    eager = builder.eager;
    env = builder.env;
    dir = builder.dir;
    retry = builder.retry;
    giveUpAfter = builder.giveUpAfter;
    slowAfter = builder.slowAfter;
    ping = builder.ping;
    schedule = builder.schedule;
    notify = builder.notify;
    setup = builder.setup;
    shutdown = builder.shutdown;
    steps = List.copyOf(builder.steps);
    onEnd = List.copyOf(builder.onEnd);
  }

  public static Builder named(String name) {
    return new Builder(Require.name("a workflow", name));
  }

  public String name() {
    return name;
  }

  /** The title as it was written, expressions included. */
  public Optional<String> title() {
    return Optional.ofNullable(title);
  }

  public Optional<Function<Data, String>> computedTitle() {
    return Optional.ofNullable(computedTitle);
  }

  public String description() {
    return description;
  }

  /** The declared inputs. A workflow that declares none takes any data. */
  public List<Field> inputs() {
    return inputs == null ? List.of() : inputs;
  }

  public int priority() {
    return priority;
  }

  public List<String> tags() {
    return tags;
  }

  /** The machines that may run its jobs; empty if any may. */
  public List<String> hosts() {
    return hosts;
  }

  public Optional<Integer> concurrency() {
    return Optional.ofNullable(concurrency);
  }

  /** The locks as they were written, expressions included. */
  public List<String> locks() {
    return locks;
  }

  public boolean hasOwnPlace() {
    return ownPlace;
  }

  public boolean isEager() {
    return eager;
  }

  public Map<String, String> env() {
    return env;
  }

  public Optional<String> dir() {
    return Optional.ofNullable(dir);
  }

  public Retry retry() {
    return retry;
  }

  public Optional<Duration> giveUpAfter() {
    return Optional.ofNullable(giveUpAfter);
  }

  public Optional<Duration> slowAfter() {
    return Optional.ofNullable(slowAfter);
  }

  /** As it is written, with its expressions. */
  public Optional<String> ping() {
    return Optional.ofNullable(ping);
  }

  public Optional<Schedule> schedule() {
    return Optional.ofNullable(schedule);
  }

  /** What it changes about the alerts of {@code worker.yaml}; {@code notify} in YAML. */
  public Notify notifying() {
    return notify;
  }

  public Optional<Step.Work> setup() {
    return Optional.ofNullable(setup);
  }

  public Optional<Step.Work> shutdown() {
    return Optional.ofNullable(shutdown);
  }

  public List<Step> steps() {
    return steps;
  }

  /** The steps that run whenever a job ends; {@code finally} in YAML. */
  public List<Step> onEnd() {
    return onEnd;
  }

  /** The one of {@link #steps} that has this name, or was renamed from it. */
  public Optional<Step> step(String stepName) {
    for (Step step : steps) {
      if (step.name().equals(stepName) || step.renamedFrom().contains(stepName)) {
        return Optional.of(step);
      }
    }
    return Optional.empty();
  }

  /**
   * Builds a workflow. It is not thread-safe. Each method throws {@link BadInputException} if its
   * value is wrong.
   */
  public static final class Builder {
    private static final int MOST_LOCKS = 20;

    private final String name;
    private final List<Step> steps = new ArrayList<>();
    private final List<Step> onEnd = new ArrayList<>();
    private final Set<String> stepNames = new HashSet<>();
    private @Nullable String title;
    private @Nullable Function<Data, String> computedTitle;
    private String description = "";
    private @Nullable List<Field> inputs;
    private int priority = 5;
    private List<String> tags = List.of();
    private final List<String> hosts = new ArrayList<>();
    private @Nullable Integer concurrency;
    private final List<String> locks = new ArrayList<>();
    private boolean ownPlace;
    private boolean eager;
    private Map<String, String> env = Map.of();
    private @Nullable String dir;
    private Retry retry = Retry.defaults();
    private @Nullable Duration giveUpAfter;
    private @Nullable Duration slowAfter;
    private @Nullable String ping;
    private @Nullable Schedule schedule;
    private Notify notify = Notify.inherited();
    private Step.@Nullable Work setup;
    private Step.@Nullable Work shutdown;

    private Builder(String name) {
      this.name = name;
    }

    /** The title of each job, which may hold expressions. The default is the workflow's name. */
    public Builder title(String text) {
      title = text;
      return this;
    }

    /** Computes a job's title when it is created, and after each turn that changed its data. */
    public Builder title(Function<Data, String> compute) {
      computedTitle = compute;
      return this;
    }

    public Builder description(String text) {
      description = text;
      return this;
    }

    /** Declares an input. Once there is one, undeclared names are refused. */
    public Builder input(Field field) {
      if (inputs == null) {
        inputs = new ArrayList<>();
      }
      Require.that(
          inputs.stream().noneMatch(other -> other.name().equals(field.name())),
          "there are two inputs named '" + field.name() + "': rename one");
      inputs.add(field);
      return this;
    }

    /** Sets the priority of the workflow's jobs. Higher runs first. The default is 5. */
    public Builder priority(int value) {
      priority = Require.priority(value);
      return this;
    }

    /** Adds a machine that may run its jobs, by its host name. Without any, all machines may. */
    public Builder host(String hostName) {
      hosts.add(Require.name("a host", hostName));
      return this;
    }

    /** Adds a tag that every job gets. */
    public Builder tag(String tag) {
      tags = Require.withTag(tags, tag);
      return this;
    }

    /** The most jobs of this workflow that are started and unfinished. No limit by default. */
    public Builder concurrency(int jobs) {
      concurrency = Require.atLeast("concurrency", 1, jobs);
      return this;
    }

    /**
     * Adds a lock that each job holds from its first turn until it is finished. It is shared with
     * every workflow that names it. The name may hold expressions, which see {@code data} and
     * {@code globals}, and are worked out when the job is created.
     */
    public Builder lock(String lockName) {
      Require.that(!lockName.isBlank(), "a lock's name must not be empty");
      Require.that(
          locks.size() < MOST_LOCKS, "a workflow can have at most " + MOST_LOCKS + " locks");
      locks.add(lockName);
      return this;
    }

    /**
     * Lets one job of this workflow at a time run without using up a place, and so even when all
     * places are taken. It is off by default.
     */
    public Builder ownPlace(boolean wanted) {
      ownPlace = wanted;
      return this;
    }

    /**
     * Lets its jobs take turn after turn in one tick, which also stays for their short waits. It is
     * off by default.
     */
    public Builder eager(boolean wanted) {
      eager = wanted;
      return this;
    }

    /** Sets a variable for all scripts. The value may hold expressions, which see secrets too. */
    public Builder env(String variable, String value) {
      env = Require.with(env, Require.variable(variable), value);
      return this;
    }

    /** Where steps run and relative paths start. The default is the home. May hold expressions. */
    public Builder dir(String folder) {
      dir = folder;
      return this;
    }

    /**
     * Sets the retry policy for steps that have none of their own. The default is {@link
     * Retry#defaults()}.
     */
    public Builder retry(Retry policy) {
      retry = policy;
      return this;
    }

    /**
     * Fails a job that is not done this long after its first turn, even while it waits, and ends a
     * call under way. Its clean-up is not limited. No limit by default.
     */
    public Builder giveUpAfter(Duration limit) {
      giveUpAfter = Require.positive("give-up-after", limit);
      return this;
    }

    /**
     * Emits {@code job.slow}, once, for a job that is unfinished this long after its first turn.
     * The job goes on. No limit by default.
     */
    public Builder slowAfter(Duration limit) {
      slowAfter = Require.positive("slow-after", limit);
      return this;
    }

    /**
     * Tells an outside monitor of each job: {@code URL/start} is requested when it starts, and then
     * {@code URL} or {@code URL/fail}. The URL may hold secrets as expressions.
     */
    public Builder ping(String url) {
      ping = url.strip();
      return this;
    }

    /** Makes ticks create its jobs at set times. */
    public Builder schedule(Schedule value) {
      schedule = value;
      return this;
    }

    /** Changes when and how a person is told about it. By default, {@code worker.yaml} says. */
    public Builder notify(Notify value) {
      notify = requireNonNull(value);
      return this;
    }

    /** Runs once before each turn's first call. An exception counts as a failed attempt. */
    public Builder setup(Step.Work hook) {
      setup = hook;
      return this;
    }

    /**
     * Runs once after each turn whose setup succeeded, however the turn ended. It cannot change the
     * job, and an exception is only logged.
     */
    public Builder shutdown(Step.Work hook) {
      shutdown = hook;
      return this;
    }

    /** Adds the next step. Its name and former names must be unique in the workflow. */
    public Builder step(Step step) {
      claimNames(step);
      steps.add(step);
      return this;
    }

    /**
     * Adds an instant step that runs whenever a job that has started comes to an end: done, failed
     * or aborted. Its name must be unique as that of any step. This is {@code finally} in YAML.
     */
    public Builder onEnd(Step step) {
      step.requireFitForCleanup("a finally step");
      claimNames(step);
      onEnd.add(step);
      return this;
    }

    private void claimNames(Step step) {
      List<String> names = new ArrayList<>(step.renamedFrom());
      names.add(step.name());
      Set<String> claimed = new HashSet<>();
      for (String taken : names) {
        Require.that(
            !stepNames.contains(taken) && claimed.add(taken),
            "two steps have the name or former name '" + taken + "': rename one");
      }
      stepNames.addAll(claimed);
    }

    public Workflow build() {
      Require.that(!steps.isEmpty(), "workflow '" + name + "' has no steps: add at least one");
      return new Workflow(this);
    }
  }
}
