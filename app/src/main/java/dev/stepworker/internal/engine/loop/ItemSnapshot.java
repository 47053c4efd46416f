package dev.stepworker.internal.engine.loop;

import dev.stepworker.api.Data;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.engine.call.LoopItem;
import dev.stepworker.internal.engine.checkpoint.ProgressReporter;
import dev.stepworker.internal.engine.checkpoint.TurnDatabase;
import dev.stepworker.internal.engine.core.JobData;
import dev.stepworker.internal.sources.ItemSink;
import dev.stepworker.internal.store.job.LoopItems;
import dev.stepworker.internal.value.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stores a loop's items in pages as they come, and reads a page back. Memory stays flat. */
final class ItemSnapshot implements ItemSink {
  private static final int PAGE_ITEMS = 500;
  private static final int PAGE_CHARS = 64 << 10;
  private static final int CHARS_PER_COMMIT = 1 << 20;

  /** Starts the line of an unusable item, as no JSON does. */
  private static final String UNUSABLE = "!";

  private final TurnDatabase database;
  private final ProgressReporter reporter;
  private final long jobId;
  private final List<LoopItems.Page> pages = new ArrayList<>();
  private final StringBuilder lines = new StringBuilder();
  private long count;
  private long pageFirst = 1;
  private int unstoredChars;
  private boolean cleared;

  ItemSnapshot(TurnDatabase database, ProgressReporter reporter, long jobId) {
    this.database = database;
    this.reporter = reporter;
    this.jobId = jobId;
  }

  /** The item of that number, and those after it on its page. */
  static List<LoopItem> read(LoopItems.Page page, long from) {
    List<LoopItem> items = new ArrayList<>();
    long number = page.first();
    for (String line : page.lines().split("\n", -1)) {
      if (number >= from && line.startsWith(UNUSABLE)) {
        Data parts = new JobData(Json.parseObject(line.substring(1)));
        items.add(new LoopItem(number, null, parts.get("shown"), parts.getString("error")));
      } else if (number >= from) {
        items.add(new LoopItem(number, null, Json.parse(line), null));
      }
      number++;
    }
    return items;
  }

  @Override
  public void add(@Nullable Object plain) {
    addLine(LoopItem.toJson(count + 1, plain));
  }

  @Override
  public void addUnusable(String shown, String error) {
    addLine(UNUSABLE + Json.write(Map.of("shown", shown, "error", error)));
  }

  /** Stores what is left, and gives the number of items. */
  long finish() {
    closePage();
    store();
    return count;
  }

  private void addLine(String line) {
    if (Thread.currentThread().isInterrupted()) {
      throw new WorkerException("interrupted while reading the loop's items");
    }
    lines.append(lines.isEmpty() ? "" : "\n").append(line);
    count++;
    if (count - pageFirst + 1 >= PAGE_ITEMS || lines.length() >= PAGE_CHARS) {
      closePage();
    }
    if (unstoredChars >= CHARS_PER_COMMIT) {
      store();
      reporter.progress(0, count, 0, 0);
    }
  }

  private void closePage() {
    if (!lines.isEmpty()) {
      pages.add(new LoopItems.Page(pageFirst, lines.toString()));
      unstoredChars += lines.length();
      pageFirst = count + 1;
      lines.setLength(0);
    }
  }

  /** The pages count only once a checkpoint says that the loop is frozen. */
  private void store() {
    database.writeIfStillOwned(
        tx -> {
          if (!cleared) {
            tx.items().dropPages(jobId);
          }
          pages.forEach(page -> tx.items().addPage(jobId, page));
        });
    cleared = true;
    pages.clear();
    unstoredChars = 0;
  }
}
