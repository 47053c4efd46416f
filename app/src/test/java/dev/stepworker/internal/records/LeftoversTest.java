package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.api.RecordFilter;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

class LeftoversTest extends RecordTestBase {
  @Test
  void aSearchPassesOverRemovedFields() {
    type("note", "text: string, old: {type: string, required: false}");
    save("note", "text=a", "old=secret");
    type("note", "text: string");
    assertThat(records("note").deleteAll(RecordFilter.all().containing("secret"))).isZero();
    type("note", "text: string, old: {type: string, required: false}");
    assertThat(records("note").count(RecordFilter.all().containing("secret"))).isOne();
  }

  @Test
  void aReferenceIntoADroppedTableIsRefusedNamingItsField() throws SQLException {
    type("album", "name: string");
    save("album", "name=a");
    sql("drop table record_album");
    type("media", "album: album");
    refused(() -> save("media", "album=1"), "'album': there is no album 1");
  }
}
