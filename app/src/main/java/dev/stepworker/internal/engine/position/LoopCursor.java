package dev.stepworker.internal.engine.position;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Data;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.value.Json;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A loop's place, stored as its job's cursor.
 *
 * @param list the name under which its failed items are kept: the step's, when the loop began
 * @param at the position of the last finished item, if the items are not frozen
 * @param redo null unless failed items are being run again
 */
public record LoopCursor(
    String list,
    boolean frozen,
    @Nullable String at,
    long done,
    long failed,
    @Nullable Long total,
    @Nullable Redo redo)
    implements StepCursor {
  /**
   * A pass over the failed items.
   *
   * @param after the number of the last one that was run again
   * @param stays whether the loop itself goes on afterwards
   * @param then else, the step that the job goes back to; null if it was done
   */
  public record Redo(long after, boolean stays, @Nullable String then) {}

  /** Before the first item. The total is null if it is not known. */
  public static LoopCursor start(String list, boolean frozen, @Nullable Long total) {
    return new LoopCursor(list, frozen, null, 0, 0, total, null);
  }

  static LoopCursor parse(String cursor) {
    Data data = new JobData(Json.parseObject(cursor));
    Redo redo =
        data.has("redo")
            ? new Redo(data.getLong("redo"), data.getBoolean("stays"), (String) data.get("then"))
            : null;
    return new LoopCursor(
        data.getString("list"),
        data.getBoolean("frozen"),
        (String) data.get("at"),
        data.getLong("done"),
        data.getLong("failed"),
        (Long) data.get("total"),
        redo);
  }

  @Override
  public String toText() {
    Map<String, @Nullable Object> map = new LinkedHashMap<>();
    map.put("list", list);
    map.put("frozen", frozen);
    map.put("at", at);
    map.put("done", done);
    map.put("failed", failed);
    map.put("total", total);
    if (redo != null) {
      map.put("redo", redo.after());
      map.put("stays", redo.stays());
      map.put("then", redo.then());
    }
    return Json.write(map);
  }

  /** How many items the loop has passed. */
  public long passed() {
    return done + failed;
  }

  /** Whether it is known, without asking the source, that no item follows. */
  public boolean isAtKnownEnd() {
    return redo == null && frozen && passed() >= requireNonNull(total);
  }

  /** Past the item of that number. Its position is null if the items are frozen. */
  public LoopCursor after(long number, @Nullable String position, boolean succeeded) {
    int gained = succeeded ? 1 : 0;
    if (redo != null) {
      return new LoopCursor(
          list,
          frozen,
          at,
          done + gained,
          failed - gained,
          total,
          new Redo(number, redo.stays(), redo.then()));
    }
    // Rows can appear while a loop that is not frozen goes through them.
    Long grown = total == null ? null : Long.valueOf(Math.max(total, passed() + 1));
    return new LoopCursor(list, frozen, position, done + gained, failed + 1 - gained, grown, null);
  }

  public LoopCursor with(@Nullable Redo pass) {
    return new LoopCursor(list, frozen, at, done, failed, total, pass);
  }
}
