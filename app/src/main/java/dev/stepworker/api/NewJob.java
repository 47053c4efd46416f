package dev.stepworker.api;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A job to create. Immutable: each method that takes a value returns a changed copy. */
public final class NewJob {
  private final String workflow;
  private Map<String, @Nullable Object> data = Map.of();
  private Map<String, String> typed = Map.of();
  private @Nullable Integer priority;
  private @Nullable Instant at;
  private @Nullable Duration delay;
  private boolean paused;
  private List<String> tags = List.of();
  private @Nullable String key;
  private @Nullable Duration keyFor;
  private List<Long> after = List.of();
  private FileFormat format = FileFormat.detect();

  private NewJob(String workflow) {
    this.workflow = workflow;
  }

  public static NewJob of(String workflow) {
    return new NewJob(requireNonNull(workflow));
  }

  /** Sets one input to a value as {@link Data#set} takes it. */
  public NewJob with(String name, @Nullable Object value) {
    return with(Collections.singletonMap(name, value));
  }

  /** Sets several inputs, replacing what was given for them before. */
  public NewJob with(Map<String, ? extends @Nullable Object> values) {
    Map<String, @Nullable Object> merged = new LinkedHashMap<>(data);
    merged.putAll(values);
    Map<String, String> texts = new LinkedHashMap<>(typed);
    texts.keySet().removeAll(values.keySet());
    return change(
        job -> {
          job.data = Collections.unmodifiableMap(merged);
          job.typed = Collections.unmodifiableMap(texts);
        });
  }

  /** Sets one input from text as a person typed it, which is read as the input's declared type. */
  public NewJob withText(String name, String text) {
    return change(job -> job.typed = Require.with(typed, name, text));
  }

  /** How this job's texts, and a file of rows that it is the template for, are written. */
  public NewJob format(FileFormat value) {
    return change(job -> job.format = requireNonNull(value));
  }

  public FileFormat format() {
    return format;
  }

  /**
   * Sets the priority, from -1,000,000 to 1,000,000. Higher runs first. The default is the
   * workflow's.
   */
  public NewJob priority(int value) {
    return change(job -> job.priority = Require.priority(value));
  }

  public Optional<Integer> priority() {
    return Optional.ofNullable(priority);
  }

  /**
   * Keeps the job from starting before this time. It cannot be combined with {@link
   * #delay(Duration)}.
   */
  public NewJob at(Instant time) {
    Require.that(delay == null, "give a time or a delay, not both");
    return change(job -> job.at = time);
  }

  public Optional<Instant> at() {
    return Optional.ofNullable(at);
  }

  /**
   * Keeps the job from starting until this much time has passed. It cannot be combined with {@link
   * #at(Instant)}.
   */
  public NewJob delay(Duration value) {
    Require.that(at == null, "give a time or a delay, not both");
    return change(job -> job.delay = Require.notNegative("the delay", value));
  }

  public Optional<Duration> delay() {
    return Optional.ofNullable(delay);
  }

  /** Creates the job paused, to wait until it is resumed. */
  public NewJob paused() {
    return change(job -> job.paused = true);
  }

  public boolean isPaused() {
    return paused;
  }

  /** Adds a tag to those of the workflow. */
  public NewJob tag(String tag) {
    return change(job -> job.tags = Require.withTag(tags, tag));
  }

  public List<String> tags() {
    return tags;
  }

  /**
   * Sets a key against duplicates. While an unfinished job of this workflow has the same key,
   * enqueuing returns that job and creates none.
   */
  public NewJob key(String value) {
    return change(job -> job.key = Require.line("a key", value, 500));
  }

  public Optional<String> key() {
    return Optional.ofNullable(key);
  }

  /**
   * Also keeps the key taken for this long after the job's creation, even if the job finishes
   * sooner.
   */
  public NewJob keyFor(Duration time) {
    Require.that(key != null, "key-for needs a key");
    return change(job -> job.keyFor = Require.positive("key-for", time));
  }

  public Optional<Duration> keyFor() {
    return Optional.ofNullable(keyFor);
  }

  /** Holds the job until that one is done. May be given several times. */
  public NewJob after(long jobId) {
    Require.that(after.size() < 10_000, "a job can wait for at most 10000 others");
    return after.contains(jobId)
        ? this
        : change(job -> job.after = Stream.concat(after.stream(), Stream.of(jobId)).toList());
  }

  public List<Long> after() {
    return after;
  }

  public String workflow() {
    return workflow;
  }

  public Map<String, @Nullable Object> data() {
    return data;
  }

  /** Returns the texts from {@link #withText}, which win over {@link #data()}. */
  public Map<String, String> texts() {
    return typed;
  }

  private NewJob change(Consumer<NewJob> change) {
    NewJob copy = new NewJob(workflow);
    copy.data = data;
    copy.typed = typed;
    copy.priority = priority;
    copy.at = at;
    copy.delay = delay;
    copy.paused = paused;
    copy.tags = tags;
    copy.key = key;
    copy.keyFor = keyFor;
    copy.after = after;
    copy.format = format;
    change.accept(copy);
    return copy;
  }
}
