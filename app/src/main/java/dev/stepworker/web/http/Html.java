package dev.stepworker.web.http;

import dev.stepworker.Worker;
import dev.stepworker.api.WorkerException;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.html.OwaspHtmlTemplateOutput;
import gg.jte.output.StringOutput;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Renders the precompiled templates, with secrets masked in all that a page shows. */
final class Html extends OwaspHtmlTemplateOutput {
  private static final TemplateEngine ENGINE =
      TemplateEngine.createPrecompiled(
          null, ContentType.Html, Html.class.getClassLoader(), "dev.stepworker.web.generated");

  private final Worker worker;
  private boolean shown = true;

  private Html(StringOutput output, Worker worker) {
    super(output);
    this.worker = worker;
  }

  static String render(String template, Request request, Object model) {
    StringOutput output = new StringOutput();
    try {
      ENGINE.render(
          template + ".jte",
          Map.of("r", request, "model", model),
          new Html(output, request.worker()));
    } catch (gg.jte.TemplateException e) {
      throw e.getCause() instanceof WorkerException cause ? cause : e;
    }
    return output.toString();
  }

  /** Addresses and the values of controls must stay as they are; a form masks those itself. */
  @Override
  public void setContext(String tag, @Nullable String attribute) {
    super.setContext(tag, attribute);
    shown =
        attribute == null
            ? !"textarea".equals(tag)
            : attribute.equals("title") || attribute.startsWith("aria-");
  }

  @Override
  public void writeUserContent(@Nullable String value) {
    super.writeUserContent(shown && value != null ? worker.mask(value) : value);
  }
}
