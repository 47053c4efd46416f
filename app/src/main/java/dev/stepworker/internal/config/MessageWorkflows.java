package dev.stepworker.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.AlertSettings.Channel;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The rules that {@code notify} stands for, as the workflows of their jobs. Each channel has one,
 * so that none holds up or repeats another. A job holds only its message: addresses and URLs stay
 * in the definition, since they may be secret.
 */
public final class MessageWorkflows {
  /** The names in a message job's data. */
  public static final String ABOUT = "about";

  public static final String SUBJECT = "subject";
  public static final String TEXT = "text";
  public static final String BODY = "body";

  /** No rule's name can begin with a hyphen, so no definition of a user's has such a name. */
  private static final String PREFIX = "rule.-notify.";

  private static final int LONGEST_NAME = 100;

  /** Only a higher priority goes before the jobs that were running when a worker died. */
  private static final int PRIORITY = 1_000_000;

  private static final Duration WEBHOOK_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration TIMEOUT = Duration.ofMinutes(1);

  private MessageWorkflows() {}

  /** Whether the jobs of this workflow only deliver messages. */
  public static boolean is(String workflow) {
    return workflow.startsWith(PREFIX);
  }

  /** The workflow that delivers a message about {@code subject}, or else about the home itself. */
  public static Workflow of(Channel channel, @Nullable Workflow subject, Settings settings) {
    Workflow owner = subject != null && channel.isSetIn(subject.notifying()) ? subject : null;
    String name = name(channel, owner);
    return Workflow.named(name)
        .title(channel + ": " + fromData(SUBJECT))
        .tag("notify")
        .priority(PRIORITY)
        .ownPlace(true)
        // While a message waits for its retry, the next one about that workflow must not overtake
        // it.
        .lock(owner == null ? name + " " + fromData(ABOUT) : name)
        .step(step(channel, AlertSettings.of(owner, settings)))
        .build();
  }

  /** The workflow of a stored message. Throws {@link BadInputException} if its channel is gone. */
  public static Workflow named(String name, Settings settings, Definitions definitions) {
    for (Channel channel : Channel.values()) {
      String shared = name(channel, null);
      if (name.equals(shared) && AlertSettings.of(null, settings).has(channel)) {
        return of(channel, null, settings);
      }
      if (name.startsWith(shared + ".")) {
        for (Workflow owner :
            name.length() < LONGEST_NAME
                ? List.of(definitions.workflow(name.substring(shared.length() + 1)))
                : definitions.workflows()) {
          if (name.equals(name(channel, owner))
              && channel.isSetIn(owner.notifying())
              && AlertSettings.of(owner, settings).has(channel)) {
            return of(channel, owner, settings);
          }
        }
      }
    }
    throw new BadInputException(
        "'notify' no longer has the channel of this message: bring it back, or delete the job");
  }

  private static String name(Channel channel, @Nullable Workflow owner) {
    String name = PREFIX + channel + (owner == null ? "" : "." + owner.name());
    if (name.length() < LONGEST_NAME) {
      return name;
    }
    String digest = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    return name.substring(0, LONGEST_NAME - digest.length()) + digest;
  }

  private static Step step(Channel channel, AlertSettings alerts) {
    String name = channel.toString();
    return switch (channel) {
      case MAIL ->
          Step.uses(
                  name,
                  "mail",
                  Map.of("to", alerts.mail(), "subject", fromData(SUBJECT), "text", fromData(TEXT)))
              .timeout(TIMEOUT);
      case WEBHOOK ->
          Step.uses(name, "http", Map.of("url", alerts.webhook(), "json", fromData(BODY)))
              .timeout(WEBHOOK_TIMEOUT);
      case RUN ->
          Step.script(name, alerts.run())
              .env("NOTIFY_SUBJECT", fromData(SUBJECT))
              .env("NOTIFY_TEXT", fromData(TEXT))
              .timeout(TIMEOUT);
    };
  }

  private static String fromData(String name) {
    return "${{ data." + name + " }}";
  }
}
