package dev.stepworker.web.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.web.PageForm;
import dev.stepworker.web.PageTestBase;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two people edit one record. */
class RecordEditingTest extends PageTestBase {
  private static final String FIELDS =
      "fields: {name: string, city: string, seats: int, open: {type: bool, default: false}, tags:"
          + " {type: list<string>, required: false}";

  private PageForm mine;

  @BeforeEach
  void openTheForm() {
    write("records/club.yaml", FIELDS + "}");
    worker().records("club").save(Map.of("name", "Chess", "city", "Bonn", "seats", 1));
    mine = form("/records/club/1/edit", "Save");
  }

  private void theySave(String field, Object value) {
    worker().records("club").save(Map.of("id", 1, field, value));
  }

  private Map<String, Object> stored() {
    return worker().records("club").load(1).orElseThrow();
  }

  @Test
  void changesToDifferentFieldsAreBothKept() {
    theySave("city", "Graz");
    theySave("open", true);
    assertThat(mine.type("field-name", "Go").send().status()).isEqualTo(303);
    assertThat(stored())
        .containsEntry("name", "Go")
        .containsEntry("city", "Graz")
        .containsEntry("open", true);
  }

  @Test
  void aClashIsShownAndSavingAgainKeepsTheirOtherChanges() {
    theySave("name", "Bridge");
    theySave("city", "Graz");
    Reply clash = mine.type("field-name", "Go").type("field-seats", "2").send();
    assertThat(clash.status()).isEqualTo(409);
    assertThat(PageForm.find("id=\"field-name-error\">([^<]*)", clash.body())).contains("Bridge");
    assertThat(stored()).containsEntry("name", "Bridge").containsEntry("seats", 1L);
    assertThat(new PageForm(this, clash.body(), "Save").send().status()).isEqualTo(303);
    assertThat(stored())
        .containsEntry("name", "Go")
        .containsEntry("seats", 2L)
        .containsEntry("city", "Graz");
  }

  @Test
  void aFurtherChangeAfterAClashIsAnotherClash() {
    theySave("name", "Bridge");
    PageForm again = mine.type("field-name", "Go").then("Save");
    theySave("name", "Poker");
    assertThat(again.send().status()).isEqualTo(409);
    assertThat(stored()).containsEntry("name", "Poker");
  }

  @Test
  void theSameChangeByBothIsNoClash() {
    theySave("name", "Go");
    assertThat(mine.type("field-name", "Go").send().status()).isEqualTo(303);
  }

  @Test
  void correctingAMistakeDoesNotUndoTheirChange() {
    theySave("city", "Graz");
    PageForm again = mine.type("field-seats", "two").then("Save");
    assertThat(again.type("field-seats", "2").send().status()).isEqualTo(303);
    assertThat(stored()).containsEntry("seats", 2L).containsEntry("city", "Graz");
  }

  @Test
  void aFieldThatWasAddedMeanwhileKeepsItsValue() {
    write("records/club.yaml", FIELDS + ", listed: {type: bool, default: true}}");
    assertThat(mine.type("field-name", "Go").send().status()).isEqualTo(303);
    assertThat(stored()).containsEntry("listed", true);
  }

  @Test
  void aListThatWasEditedAsJsonIsReadAsJsonAfterAClash() {
    theySave("tags", List.of(" padded"));
    PageForm asJson = form("/records/club/1/edit", "Save").type("field-tags", "[\"a\", \"b\"]");
    theySave("tags", List.of("plain"));
    asJson.then("Save").send();
    assertThat(stored()).containsEntry("tags", List.of("a", "b"));
  }
}
