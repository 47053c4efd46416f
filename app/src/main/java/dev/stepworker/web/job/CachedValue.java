package dev.stepworker.web.job;

import dev.stepworker.api.WorkerException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A figure that is read anew for each page, as long as reading it is quick. Once it is slow, as
 * counting a million rows is, pages get the last reading at once, and a new one is made in the
 * background.
 */
public final class CachedValue<T> {
  private static final long QUICK_NANOS = 60_000_000;
  private static final long STALE_NANOS = 60_000_000_000L;

  private record Reading<T>(T value, long took, long at) {}

  private final AtomicBoolean renewing = new AtomicBoolean();
  private volatile @Nullable Reading<T> last;

  public T get(Supplier<T> source) {
    Reading<T> known = last;
    long age = known == null ? 0 : System.nanoTime() - known.at();
    if (known == null || known.took() < QUICK_NANOS || age > STALE_NANOS) {
      return read(source);
    }
    if (age > 5 * known.took() && renewing.compareAndSet(false, true)) {
      Thread thread = new Thread(() -> renew(source), "count");
      thread.setDaemon(true);
      thread.start();
    }
    return known.value();
  }

  private void renew(Supplier<T> source) {
    try {
      read(source);
    } catch (WorkerException e) {
      // Without a reading, the next page reads the figure itself, and shows the error.
      last = null;
    } finally {
      renewing.set(false);
    }
  }

  private T read(Supplier<T> source) {
    long start = System.nanoTime();
    T value = source.get();
    long end = System.nanoTime();
    last = new Reading<>(value, end - start, end);
    return value;
  }
}
