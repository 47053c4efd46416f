package dev.stepworker.web;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.NewJob;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("one-database")
class SecretsTest extends PageTestBase {
  private static final String QUOTED = "hunter\"2\\hunter";

  @BeforeEach
  void declare() {
    write("secrets.env", "KEY='" + QUOTED + "'\nSTATE=pending\n");
    write("records/note.yaml", "fields: {name: string, more: {type: json, required: false}}");
    write(
        "workflows/w.yaml",
        "inputs: {items: json}\n"
            + "steps: [{name: a, for-each: {list: '${{ data.items }}'}, on-error: continue, run:"
            + " exit 1}]");
  }

  @Test
  void oneThatJsonWouldEscapeIsHidden() {
    worker().records("note").save(Map.of("name", "n", "more", Map.of("key", QUOTED)));
    worker().run(enqueue(NewJob.of("w").with("items", List.of(Map.of("key", QUOTED)))));
    for (String path :
        List.of(
            "/jobs/1",
            "/jobs/1/failed-items.csv",
            "/api/jobs/1",
            "/records/note/1",
            "/records/note/1/edit")) {
      assertThat(page(path)).as(path).contains("***").doesNotContain("hunter");
    }
  }

  @Test
  void oneThatEqualsAWordOfTheApiIsHiddenOnlyInUsersText() {
    enqueue(NewJob.of("w").with("items", List.of("pending")));
    assertThat(api("GET", "/api/jobs/1", "").json())
        .containsEntry("state", "pending")
        .containsEntry("data", Map.of("items", List.of("***")));
  }

  @Test
  void anEditAroundAMaskIsRefused() {
    worker().records("note").save(Map.of("name", "a " + QUOTED));
    Reply refused =
        post(
            "/records/note/1/edit",
            "version=" + get("/records/note/1/edit").hidden("version"),
            "field-name=b ***");
    assertThat(refused.status()).isEqualTo(400);
    assertThat(refused.body()).contains("hides a secret");
    assertThat(worker().records("note").load(1).orElseThrow()).containsEntry("name", "a " + QUOTED);
  }
}
