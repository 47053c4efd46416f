package dev.stepworker.internal.actions.mail;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.actions.parameter.PermanentFailure;
import dev.stepworker.internal.expression.Templates;
import dev.stepworker.internal.expression.core.Scope;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** What a mail says: text, HTML or both, from the parameters or from template files. */
record MailBody(@Nullable String text, @Nullable String html) {
  private static final int MAX_TEMPLATE_BYTES = 1 << 20;

  static MailBody of(Map<String, @Nullable Object> with, Scope scope) throws PermanentFailure {
    MailBody given = new MailBody((String) with.get("text"), (String) with.get("html"));
    String template = (String) with.get("template");
    if (given.isEmpty() == (template == null)) {
      throw new PermanentFailure(
          "a mail needs one source for its body: give 'text', 'html' or both, or else 'template'");
    }
    if (template == null) {
      return given;
    }
    boolean oneFile = template.endsWith(".txt") || template.endsWith(".html");
    String text = oneFile ? template : template + ".txt";
    String html = oneFile ? template : template + ".html";
    MailBody read =
        new MailBody(
            text.endsWith(".txt") ? expand(Path.of(text), scope, value -> value) : null,
            html.endsWith(".html") ? expand(Path.of(html), scope, MailBody::escape) : null);
    if (read.isEmpty()) {
      throw new BadInputException(
          "there is no template "
              + text
              + (oneFile ? "" : " or .html")
              + ": create it, or correct 'template'");
    }
    return read;
  }

  /**
   * Escapes a value for HTML, so that it stays text both between tags and in a quoted attribute.
   */
  static String escape(String value) {
    return value
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  private boolean isEmpty() {
    return text == null && html == null;
  }

  private static @Nullable String expand(Path file, Scope scope, UnaryOperator<String> escape) {
    if (!Files.isRegularFile(file)) {
      return null;
    }
    try {
      if (Files.size(file) > MAX_TEMPLATE_BYTES) {
        throw new BadInputException("it is over the limit of 1 MiB: link to large content");
      }
      String source = Files.readString(file);
      return Templates.text(
          source.startsWith("\uFEFF") ? source.substring(1) : source,
          scope,
          (before, value) -> escape.apply(value));
    } catch (CharacterCodingException e) {
      throw new BadInputException("the template " + file + " is not UTF-8: save it as UTF-8", e);
    } catch (IOException | BadInputException e) {
      throw new BadInputException("the template " + file + ": " + Texts.cause(e), e);
    }
  }
}
