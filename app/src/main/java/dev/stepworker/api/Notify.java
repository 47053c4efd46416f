package dev.stepworker.api;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * When and how a person is told about a workflow. Each value that is set replaces that of {@code
 * notify} in {@code worker.yaml}, and the others are taken from there. Immutable: each method that
 * takes a value returns a changed copy.
 */
public final class Notify {
  private static final List<String> OCCASIONS =
      List.of("failing", "recovered", "failed", "done", "slow", "late", "waiting");
  private static final Notify INHERITED = new Notify(null, null, null, null, null);
  private static final Notify OFF = new Notify(List.of(), null, null, null, null);

  private final @Nullable List<String> occasions;
  private final @Nullable Integer afterFailures;
  private final @Nullable List<String> mail;
  private final @Nullable String webhook;
  private final @Nullable String run;

  private Notify(
      @Nullable List<String> occasions,
      @Nullable Integer afterFailures,
      @Nullable List<String> mail,
      @Nullable String webhook,
      @Nullable String run) {
    this.occasions = occasions;
    this.afterFailures = afterFailures;
    this.mail = mail;
    this.webhook = webhook;
    this.run = run;
  }

  /** Sets nothing, so that all values are those of {@code worker.yaml}. */
  public static Notify inherited() {
    return INHERITED;
  }

  /** Sends no message at all, and takes no further value. This is {@code notify: false} in YAML. */
  public static Notify off() {
    return OFF;
  }

  /**
   * Adds an occasion for a message: {@code failing}, {@code recovered}, {@code failed}, {@code
   * done}, {@code slow}, {@code late} or {@code waiting}. The first call replaces the inherited
   * occasions, which by default are the first two.
   */
  public Notify on(String occasion) {
    requireNotOff();
    Require.that(
        OCCASIONS.contains(occasion),
        "'" + occasion + "' is not an option: use " + String.join(", ", OCCASIONS));
    List<String> more =
        Stream.concat(occasions().orElse(List.of()).stream(), Stream.of(occasion))
            .distinct()
            .toList();
    return new Notify(more, afterFailures, mail, webhook, run);
  }

  /** The occasions, if they are set. The list is empty for {@link #off}. */
  public Optional<List<String>> occasions() {
    return Optional.ofNullable(occasions);
  }

  /** Sets how many jobs in a row must fail before the workflow is failing. The default is 1. */
  public Notify afterFailures(int jobs) {
    requireNotOff();
    return new Notify(occasions, Require.atLeast("after-failures", 1, jobs), mail, webhook, run);
  }

  public Optional<Integer> afterFailures() {
    return Optional.ofNullable(afterFailures);
  }

  /** Sets the addresses, which may hold secrets as expressions. An empty list sends no mail. */
  public Notify mail(List<String> addresses) {
    requireNotOff();
    return new Notify(occasions, afterFailures, List.copyOf(addresses), webhook, run);
  }

  public Optional<List<String>> mail() {
    return Optional.ofNullable(mail);
  }

  /** Sets the URL to post to, which may hold secrets as expressions. An empty one posts nothing. */
  public Notify webhook(String url) {
    requireNotOff();
    return new Notify(occasions, afterFailures, mail, url.strip(), run);
  }

  public Optional<String> webhook() {
    return Optional.ofNullable(webhook);
  }

  /** Sets a script to run for each message. An empty one runs nothing. */
  public Notify run(String script) {
    requireNotOff();
    return new Notify(
        occasions, afterFailures, mail, webhook, script.isEmpty() ? "" : Require.script(script));
  }

  public Optional<String> run() {
    return Optional.ofNullable(run);
  }

  private void requireNotOff() {
    Require.that(
        occasions == null || !occasions.isEmpty(),
        "Notify.off() sends no message, so it takes no value: begin with Notify.inherited()");
  }
}
