package dev.stepworker.internal.engine.alert;

import dev.stepworker.internal.value.Texts;
import java.util.regex.Pattern;

/**
 * Writes a message as the {@code text} of a Slack or Mattermost webhook. What a job has said stands
 * only in code blocks, where neither reads markup or notifies anyone.
 */
final class ChatText {
  /** Slack splits a text of over 4,000 characters, and that would end a code block early. */
  private static final int LONGEST_BLOCK = 1500;

  private static final Pattern MENTION = Pattern.compile("(?i)@(?=(here|channel|all|everyone)\\b)");

  private ChatText() {}

  static String of(Message message) {
    StringBuilder text = new StringBuilder(escape(message.subject()));
    text.append(block(Texts.clean(escape(String.join("\n", message.details())), LONGEST_BLOCK)));
    if (!message.log().isEmpty()) {
      text.append("\nThe end of its log:")
          .append(block(LogEnd.last(escape(message.log()), LONGEST_BLOCK)));
    }
    message
        .commands()
        .forEach(
            (purpose, command) ->
                text.append('\n')
                    .append(purpose)
                    .append(": `")
                    .append(escape(command))
                    .append('`'));
    if (message.link() != null) {
      text.append('\n').append(message.link());
    }
    return text.toString();
  }

  private static String block(String escaped) {
    return "\n```\n" + escaped + "\n```";
  }

  /**
   * Slack reads {@code <!channel>} and {@code <url|label>} even in a code block. It has no escape
   * for a backtick. A space of no width keeps a mention harmless in services that read it anywhere.
   */
  private static String escape(String text) {
    String escaped =
        text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace('`', '\'');
    return MENTION.matcher(escaped).replaceAll("@\u200b");
  }
}
