package dev.stepworker.internal.engine.position;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Data;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A loop's place, stored as its job's cursor. Items are taken from the source in order, and may
 * finish in any order. So every item up to the last one taken is either counted or open.
 *
 * @param list the name under which its failed and collected items are kept: the step's, when the
 *     loop began
 * @param at the position of the last item taken, if the items are not frozen
 * @param redo null unless failed items are being run again
 * @param open in the order in which they were taken. A loop that runs one item at a time takes it
 *     only once it is finished, and so has none
 * @param failure the error that fails the loop once the children that are under way have finished
 */
public record LoopCursor(
    String list,
    boolean frozen,
    @Nullable String at,
    Counts counts,
    @Nullable Redo redo,
    List<OpenItem> open,
    @Nullable String failure)
    implements StepCursor {

  /**
   * How many items are finished.
   *
   * @param total null if it is not known
   * @param collectedBytes the size of what {@code collect} has gathered
   */
  public record Counts(
      long done, long failed, long skipped, @Nullable Long total, long collectedBytes) {}

  /**
   * A pass over the failed items.
   *
   * @param after the number of the last one that was taken
   * @param stays whether the loop itself goes on afterwards
   * @param then else, the step that the job goes back to; null if it was done
   */
  public record Redo(long after, boolean stays, @Nullable String then) {}

  /** How an item ends. */
  public enum End {
    DONE,
    FAILED,
    SKIPPED
  }

  /** Before the first item. The total is null if it is not known. */
  public static LoopCursor start(String list, boolean frozen, @Nullable Long total) {
    return new LoopCursor(list, frozen, null, new Counts(0, 0, 0, total, 0), null, List.of(), null);
  }

  /** For a pass over the failed items of a loop that the job has left. */
  public static LoopCursor revisit(
      String list, long done, long failed, long skipped, @Nullable String then) {
    Counts counts = new Counts(done, failed, skipped, done + failed + skipped, 0);
    return new LoopCursor(list, true, null, counts, new Redo(0, false, then), List.of(), null);
  }

  static LoopCursor parse(String cursor) {
    Map<String, @Nullable Object> map = Json.parseWrapped(cursor);
    Data data = new JobData(map);
    Redo redo =
        data.has("redo")
            ? new Redo(data.getLong("redo"), data.getBoolean("stays"), (String) data.get("then"))
            : null;
    return new LoopCursor(
        data.getString("list"),
        data.getBoolean("frozen"),
        (String) data.get("at"),
        new Counts(
            data.getLong("done"),
            data.getLong("failed"),
            OpenItem.count(map, "skipped"),
            (Long) data.get("total"),
            OpenItem.count(map, "collected")),
        redo,
        map.get("open") instanceof List<?> items
            ? items.stream().map(OpenItem::parse).toList()
            : List.of(),
        (String) data.get("failure"));
  }

  @Override
  public String toText() {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    map.put("list", list);
    map.put("frozen", frozen);
    map.put("at", at);
    map.put("done", done());
    map.put("failed", failed());
    map.put("total", total());
    if (skipped() > 0) {
      map.put("skipped", skipped());
    }
    if (counts.collectedBytes() > 0) {
      map.put("collected", counts.collectedBytes());
    }
    if (redo != null) {
      map.put("redo", redo.after());
      map.put("stays", redo.stays());
      map.put("then", redo.then());
    }
    if (!open.isEmpty()) {
      map.put("open", open.stream().map(OpenItem::toPlain).toList());
    }
    if (failure != null) {
      map.put("failure", failure);
    }
    return Json.write(map);
  }

  public long done() {
    return counts.done();
  }

  public long failed() {
    return counts.failed();
  }

  public long skipped() {
    return counts.skipped();
  }

  public @Nullable Long total() {
    return counts.total();
  }

  /** How many items the loop has taken from its source. */
  public long taken() {
    long taken = done() + failed() + skipped();
    for (OpenItem item : open) {
      taken += item.again() ? 0 : 1;
    }
    return taken;
  }

  /** Whether it is known, without asking the source, that no item is left to take. */
  public boolean isAtKnownEnd() {
    return redo == null && frozen && taken() >= requireNonNull(total());
  }

  /** Takes the item that follows, which is then open. */
  public LoopCursor take(OpenItem item) {
    List<OpenItem> more = new ArrayList<>(open);
    more.add(item);
    if (redo != null) {
      return new LoopCursor(
          list,
          frozen,
          at,
          counts,
          new Redo(item.number(), redo.stays(), redo.then()),
          more,
          failure);
    }
    // Rows can appear while a loop that is not frozen goes through them.
    Long total = total();
    Long grown = total == null ? null : Long.valueOf(Math.max(total, taken() + 1));
    Counts counted = new Counts(done(), failed(), skipped(), grown, counts.collectedBytes());
    return new LoopCursor(list, frozen, item.position(), counted, null, more, failure);
  }

  /** Replaces the open item that has this one's number. */
  public LoopCursor update(OpenItem item) {
    return withOpen(
        open.stream().map(each -> each.number() == item.number() ? item : each).toList());
  }

  /** Counts an open item as finished, and as having added so much to what is collected. */
  public LoopCursor close(OpenItem item, End end, long collectedBytes) {
    Counts counted =
        new Counts(
            done() + (end == End.DONE ? 1 : 0),
            failed() + (end == End.FAILED ? 1 : 0) - (item.again() ? 1 : 0),
            skipped() + (end == End.SKIPPED ? 1 : 0),
            total(),
            counts.collectedBytes() + collectedBytes);
    List<OpenItem> rest = new ArrayList<>(open);
    if (!rest.removeIf(each -> each.number() == item.number())) {
      // Counting it twice would make the loop pass over another.
      throw new IllegalStateException("item " + item.number() + " is not open");
    }
    return new LoopCursor(list, frozen, at, counted, redo, rest, failure);
  }

  public LoopCursor withOpen(List<OpenItem> items) {
    return new LoopCursor(list, frozen, at, counts, redo, items, failure);
  }

  public LoopCursor withFailure(@Nullable String error) {
    return new LoopCursor(list, frozen, at, counts, redo, open, error);
  }

  /** Begins a pass over the failed items, which takes anew those that an earlier pass left open. */
  public LoopCursor beginRedo() {
    Redo pass = redo == null ? new Redo(0, true, null) : new Redo(0, redo.stays(), redo.then());
    return new LoopCursor(
        list, frozen, at, counts, pass, open.stream().filter(item -> !item.again()).toList(), null);
  }

  /** The loop goes on where it had stopped. */
  public LoopCursor endRedo() {
    return new LoopCursor(list, frozen, at, counts, null, open, failure);
  }
}
