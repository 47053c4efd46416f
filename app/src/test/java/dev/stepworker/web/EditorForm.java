package dev.stepworker.web;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The editor's form as a browser holds it: it posts what the last answer's controls contain. */
final class EditorForm {
  private static final Pattern CONTROL =
      Pattern.compile(
          "<(input)((?:[^>\"]++|\"[^\"]*\")*)>|<(select|textarea)([^>]*)>(.*?)</\\3>",
          Pattern.DOTALL);

  private final PageTestBase client;
  private final Map<String, String> values = new LinkedHashMap<>();
  private final Set<String> controls = new HashSet<>();
  PageTestBase.Reply reply;

  EditorForm(PageTestBase client, String query) {
    this.client = client;
    take(client.get("/rule-editor" + query));
    assertThat(reply.status()).as(reply.body()).isEqualTo(200);
  }

  EditorForm type(String name, String text) {
    assertThat(controls).contains(name);
    return forge(name, text);
  }

  /** Sets a value for which the form need not have a control. */
  EditorForm forge(String name, String text) {
    values.put(name, text);
    return this;
  }

  String value(String name) {
    return values.getOrDefault(name, "");
  }

  /** Presses buttons that the form has, one after the other. */
  EditorForm press(String... moves) {
    for (String move : moves) {
      assertThat(unescape(reply.body())).contains("name=\"do\" value=\"" + move + "\"");
      send(move);
    }
    return this;
  }

  EditorForm send(String move) {
    values.remove("csrf");
    values.put("do", move);
    take(
        client.post(
            "/rule-editor",
            values.entrySet().stream()
                .map(each -> each.getKey() + "=" + each.getValue())
                .toArray(String[]::new)));
    return this;
  }

  /** The message beside a control. */
  String error(String name) {
    return find("id=\"" + Pattern.quote(name) + "-error\">([^<]*)", reply.body());
  }

  /** What the page says, without its markup. */
  String text() {
    return unescape(reply.body().replaceAll("<[^>]*>", " ").replaceAll("\\s+", " "));
  }

  void save() {
    press("save");
    assertThat(reply.status()).as(text()).isEqualTo(303);
  }

  private void take(PageTestBase.Reply answer) {
    reply = answer;
    if (!answer.body().contains("id=\"editor\"")) {
      return;
    }
    values.clear();
    controls.clear();
    CONTROL
        .matcher(answer.body())
        .results()
        .forEach(
            control -> {
              String attributes = requireNonNullElse(control.group(2), control.group(4));
              String name = find(" name=\"([^\"]*)\"", attributes);
              controls.add(name);
              if ("select".equals(control.group(3))) {
                values.put(name, find("value=\"([^\"]*)\" selected", control.group(5)));
              } else if ("textarea".equals(control.group(3))) {
                values.put(name, unescape(control.group(5).substring(1)));
              } else if (!attributes.contains("type=\"checkbox\"")
                  || attributes.contains(" checked")) {
                values.put(name, find(" value=\"([^\"]*)\"", attributes));
              }
            });
  }

  private static String find(String regex, String html) {
    return Pattern.compile(regex)
        .matcher(html)
        .results()
        .findFirst()
        .map(found -> unescape(found.group(1)))
        .orElse("");
  }

  private static String unescape(String html) {
    return Pattern.compile("&#(\\d+);")
        .matcher(html)
        .replaceAll(
            found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1)))))
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
  }
}
