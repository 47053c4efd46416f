package dev.stepworker.internal.engine.loop;

import dev.stepworker.internal.engine.position.OpenItem;
import dev.stepworker.internal.value.Texts;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Applies {@code max-crashes} to a loop's open items. The job's own count cannot, since any item's
 * checkpoint wipes it out. A death counts against all items that were running. An item that has one
 * death left runs alone, so that the last counts against no other.
 */
record ItemDeaths(LoopRecorder recorder, int most) {

  /**
   * Counts the death of the job's last worker. Gives the item that has none left, if there is one.
   */
  Optional<OpenItem> count(Predicate<OpenItem> isDue) {
    Optional<OpenItem> alone = toRunAlone();
    List<OpenItem> running =
        alone
            .map(List::of)
            .orElseGet(() -> recorder.cursor().open().stream().filter(isDue).toList());
    running.forEach(item -> recorder.update(item.with(item.tries().afterDeath())));
    return alone.filter(item -> item.tries().deaths() + 1 >= most);
  }

  Optional<OpenItem> toRunAlone() {
    return recorder.cursor().open().stream()
        .filter(item -> item.tries().deaths() > 0 && item.tries().deaths() >= most - 1)
        .findFirst();
  }

  String error(OpenItem item) {
    return recorder.about(
        item.number(),
        item.value(),
        "its worker died "
            + Texts.count(item.tries().deaths() + 1, "time")
            + " during this item (max-crashes); it may be exhausting memory or killing its worker");
  }
}
