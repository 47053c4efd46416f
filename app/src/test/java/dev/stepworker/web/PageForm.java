package dev.stepworker.web;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.http.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** A form as a browser without scripts holds it. It can be sent any number of times. */
public final class PageForm {
  private static final Pattern CONTROL =
      Pattern.compile(
          "<(input)((?:[^>\"]++|\"[^\"]*\")*)>|<(select|textarea)([^>]*)>(.*?)</\\3>",
          Pattern.DOTALL);

  /** A box that is not ticked is not sent. */
  public record Control(String name, String value, boolean isSent) {}

  private final PageTestBase client;
  private final String tag;
  private final List<Control> controls;

  public PageForm(PageTestBase client, String page, String label) {
    this.client = client;
    Matcher button =
        Pattern.compile("<button([^>]*)>" + Pattern.quote(label) + "</button>").matcher(page);
    assertThat(button.find()).as("the button %s in %s", label, page).isTrue();
    String html =
        page.substring(
            page.lastIndexOf("<form", button.start()), page.indexOf("</form>", button.start()));
    tag = html.substring(0, html.indexOf('>'));
    controls = new ArrayList<>(controls(html));
    String name = attribute("name", button.group(1));
    controls.add(new Control(name, attribute("value", button.group(1)), !name.isEmpty()));
  }

  public static List<Control> controls(String html) {
    return CONTROL
        .matcher(html)
        .results()
        .map(
            control -> {
              String attributes = requireNonNullElse(control.group(2), control.group(4));
              return new Control(
                  attribute("name", attributes),
                  switch (requireNonNullElse(control.group(3), "input")) {
                    case "select" -> find("value=\"([^\"]*)\" selected", control.group(5));
                    case "textarea" -> unescape(control.group(5).substring(1));
                    default -> attribute("value", attributes);
                  },
                  !attributes.contains("type=\"checkbox\"") || attributes.contains(" checked"));
            })
        .toList();
  }

  public PageForm type(String name, String text) {
    assertThat(controls.removeIf(control -> control.name().equals(name))).as(name).isTrue();
    controls.add(new Control(name, text, true));
    return this;
  }

  /** Ticks the boxes that have these values. */
  public PageForm tick(Object... values) {
    for (Object value : values) {
      int at =
          controls.stream()
              .map(box -> box.isSent() ? "" : box.value())
              .toList()
              .indexOf(value.toString());
      assertThat(at).as("the box %s", value).isNotNegative();
      controls.set(at, new Control(controls.get(at).name(), value.toString(), true));
    }
    return this;
  }

  String value(String name) {
    return controls.stream()
        .filter(control -> control.isSent() && control.name().equals(name))
        .map(Control::value)
        .collect(Collectors.joining(","));
  }

  public PageTestBase.Reply send() {
    String values =
        controls.stream()
            .filter(Control::isSent)
            .map(control -> Request.encode(control.name()) + "=" + Request.encode(control.value()))
            .collect(Collectors.joining("&"));
    String action = attribute("action", tag);
    return attribute("method", tag).equals("post")
        ? client.send("POST", action, values, "Cookie", client.cookie())
        : client.get(action + "?" + values);
  }

  /** Sends it, and takes the form of the answer which has this button. */
  public PageForm then(String button) {
    return new PageForm(client, send().body(), button);
  }

  private static String attribute(String name, String attributes) {
    return find(" " + name + "=\"([^\"]*)\"", attributes);
  }

  public static String find(String regex, String html) {
    return Pattern.compile(regex)
        .matcher(html)
        .results()
        .findFirst()
        .map(found -> unescape(found.group(1)))
        .orElse("");
  }

  public static String unescape(String html) {
    return Pattern.compile("&#(\\d+);")
        .matcher(html)
        .replaceAll(
            found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1)))))
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
  }
}
