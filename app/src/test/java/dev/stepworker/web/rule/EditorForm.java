package dev.stepworker.web.rule;

import static dev.stepworker.web.PageForm.find;
import static dev.stepworker.web.PageForm.unescape;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.PageForm;
import dev.stepworker.web.PageTestBase;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** The editor's form as a browser holds it: it posts what the last answer's controls contain. */
public final class EditorForm {
  private final PageTestBase client;
  private final Map<String, String> values = new LinkedHashMap<>();
  private final Set<String> controls = new HashSet<>();
  PageTestBase.Reply reply;

  public EditorForm(PageTestBase client, String query) {
    this.client = client;
    take(client.get("/rule-editor" + query));
    assertThat(reply.status()).as(reply.body()).isEqualTo(200);
  }

  public EditorForm type(String name, String text) {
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
  public EditorForm press(String... moves) {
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
  public String error(String name) {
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
    PageForm.controls(answer.body())
        .forEach(
            control -> {
              controls.add(control.name());
              if (control.isSent()) {
                values.put(control.name(), control.value());
              }
            });
  }
}
