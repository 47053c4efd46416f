package dev.stepworker.web.form;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.model.JobFilter;
import dev.stepworker.web.PageForm;
import dev.stepworker.web.PageTestBase;
import dev.stepworker.web.rule.EditorForm;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A control that is left empty gives no value or a message, and never a value unseen. */
class EmptyFieldTest extends PageTestBase {
  private void declare(String field) {
    write("workflows/w.yaml", "inputs: {x: " + field + "}\nsteps: [{name: a, run: 'true'}]");
    write("records/note.yaml", "fields: {x: " + field + "}");
    write("events/noted.yaml", "fields: {x: " + field + "}");
    worker().rules().save("r", "on: noted\nthen: [{uses: log, with: {message: hi}}]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{type: int, required: false, default: 5}",
        "{type: duration, default: 5m}",
        "{type: json, default: 1}",
        "{type: path, default: /in}",
        "{type: time, default: '2030-01-01T00:00:00Z'}",
        "{type: list<string>}",
        "{type: list<string>, options: [a, b]}"
      })
  void aFieldThatCannotBeEmptyGetsAMessageOnEveryForm(String field) {
    declare(field);
    assertThat(form("/workflows/w", "Run now").type("input-x", "").send().body())
        .contains("id=\"input-x-error\"");
    assertThat(worker().jobs(JobFilter.all(), 1)).isEmpty();
    assertThat(form("/records/note/new", "Create").type("field-x", "").send().body())
        .contains("id=\"field-x-error\"");
    assertThat(
            new EditorForm(this, "?rule=r")
                .type("sample/field/x", "")
                .press("test")
                .error("sample/field/x"))
        .isNotEmpty();
  }

  @Test
  void aClearedTextListOrMapIsEmptyInAJobAndInARecord() {
    String fields =
        "{text: {type: string, default: x}, list: {type: list<int>, default: [1]}, map: {type:"
            + " map<int>, default: {a: 1}}}";
    write("workflows/w.yaml", "inputs: " + fields + "\nsteps: [{name: a, run: 'true'}]");
    write("records/note.yaml", "fields: " + fields);
    PageForm start = form("/workflows/w", "Add to the queue");
    PageForm create = form("/records/note/new", "Create");
    for (String name : List.of("text", "list", "map")) {
      start.type("input-" + name, "");
      create.type("field-" + name, "");
    }
    assertThat(List.of(start.send().status(), create.send().status())).containsOnly(303);
    assertThat(List.of(job(1).data(), worker().records("note").load(1).orElseThrow()))
        .allSatisfy(
            values ->
                assertThat(values)
                    .containsEntry("text", "")
                    .containsEntry("list", List.of())
                    .containsEntry("map", Map.of()));
  }

  @Test
  void clearingANumberOfARecordDoesNotStoreItsDefault() {
    declare("{type: int, default: 5}");
    worker().records("note").save(Map.of("x", 9));
    assertThat(form("/records/note/1/edit", "Save").type("field-x", "").send().body())
        .contains("id=\"field-x-error\"");
    assertThat(worker().records("note").load(1).orElseThrow()).containsEntry("x", 9L);
  }
}
