package dev.stepworker.internal.records;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.stepworker.api.BadInputException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RefusalsTest extends RecordTestBase {
  @BeforeEach
  void stock() {
    type(
        "stock",
        "sku: {type: string, unique: true}, left: {type: int, min: 0, default: 0},"
            + " spare: {type: stock, required: false}");
    save("stock", "sku=A-1");
    save("stock", "sku=B-2");
  }

  private String error(String action, String parameters) {
    write(
        "workflows/w.yaml",
        "steps: [{name: a, retry: {max-attempts: 1}, uses: record.%s, with: {type: stock, %s}}]"
            .formatted(action, parameters));
    long id = enqueue("w");
    tick();
    return job(id).error();
  }

  @Test
  void anIncrementBelowTheMinimumNamesTheRecord() {
    assertThat(error("increment", "match: {sku: B-2}, field: left, by: -1"))
        .contains("stock 2 (sku 'B-2'): 'left': -1 is too small");
  }

  @Test
  void aRecordThatDoesNotExistYetIsNamedByItsMatch() {
    refused(
        () -> records("stock").increment(Map.of("sku", "C-3"), "left", -1),
        "a new stock (sku 'C-3'): 'left': -1 is too small");
  }

  @Test
  void everyRefusedChangeOfAStepNamesItsRecord() {
    assertThat(error("save", "id: 2, values: {sku: A-1}"))
        .contains("stock 2: 'sku' is unique", "by stock 1");
    assertThat(error("save", "id: 2, values: {spare: 9}"))
        .contains("stock 2: 'spare': there is no stock 9");
    assertThat(error("save", "values: {left: 1}")).contains("a new stock: ", "sku");
  }

  @Test
  void aRefusalThatNamesItsRecordKeepsItsField() {
    assertThatThrownBy(() -> records("stock").increment(Map.of("sku", "A-1"), "left", -4))
        .isInstanceOfSatisfying(
            BadInputException.class, e -> assertThat(e.field()).contains("left"));
  }
}
