package dev.stepworker.internal.config;

import dev.stepworker.api.Notify;
import dev.stepworker.api.Workflow;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code notify} that holds for one workflow, with the defaults filled in. A channel that is
 * not used is empty. Expressions are not expanded.
 */
public record AlertSettings(
    List<String> occasions, int afterFailures, List<String> mail, String webhook, String run) {
  /** The word of {@code on} for each event. A workflow that is broken counts as failing. */
  private static final Map<String, String> OCCASIONS =
      Map.of(
          "workflow.failing",
          "failing",
          "worker.broken",
          "failing",
          "workflow.recovered",
          "recovered",
          "job.failed",
          "failed",
          "job.done",
          "done",
          "job.slow",
          "slow",
          "schedule.late",
          "late",
          "job.waiting",
          "waiting");

  /** A way to reach a person. */
  public enum Channel {
    MAIL,
    WEBHOOK,
    RUN;

    /** Its key in YAML. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }

    /** Whether that {@code notify} has this channel's key. */
    public boolean isSetIn(Notify notify) {
      return switch (this) {
        case MAIL -> notify.mail().isPresent();
        case WEBHOOK -> notify.webhook().isPresent();
        case RUN -> notify.run().isPresent();
      };
    }
  }

  /** For that workflow, or without one for the home itself. */
  public static AlertSettings of(@Nullable Workflow workflow, Settings settings) {
    return merge(
        workflow == null ? Notify.inherited() : workflow.notifying(), settings.notifying());
  }

  /** Each key of {@code own} replaces that of {@code inherited}. */
  public static AlertSettings merge(Notify own, Notify inherited) {
    return new AlertSettings(
        own.occasions()
            .or(() -> inherited.occasions().filter(list -> !list.isEmpty()))
            .orElse(List.of("failing", "recovered")),
        own.afterFailures().or(inherited::afterFailures).orElse(1),
        own.mail().or(inherited::mail).orElse(List.of()),
        own.webhook().or(inherited::webhook).orElse(""),
        own.run().or(inherited::run).orElse(""));
  }

  /** The channels that messages go to. There are none with {@code notify: false}. */
  public List<Channel> channels() {
    return occasions.isEmpty() ? List.of() : Stream.of(Channel.values()).filter(this::has).toList();
  }

  /** The word of {@code on} under which this event sends a message, if it does. */
  public Optional<String> occasionOf(String event) {
    return Optional.ofNullable(OCCASIONS.get(event))
        .filter(occasion -> occasions.contains(occasion) && !channels().isEmpty());
  }

  public boolean has(Channel channel) {
    return switch (channel) {
      case MAIL -> !mail.isEmpty();
      case WEBHOOK -> !webhook.isEmpty();
      case RUN -> !run.isEmpty();
    };
  }
}
