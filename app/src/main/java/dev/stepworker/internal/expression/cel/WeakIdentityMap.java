package dev.stepworker.internal.expression.cel;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a value with one object for as long as that lives. Java's WeakHashMap would take two equal
 * objects for the same key. Safe from any thread.
 */
final class WeakIdentityMap<K, V> {
  private final Map<Key, V> values = new ConcurrentHashMap<>();
  private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

  void put(K key, V value) {
    for (Reference<?> gone; (gone = collected.poll()) != null; ) {
      values.remove(gone);
    }
    values.put(new Key(key, collected), value);
  }

  @Nullable V get(K key) {
    return values.get(new Key(key, null));
  }

  private static final class Key extends WeakReference<Object> {
    private final int hash;

    Key(Object object, @Nullable ReferenceQueue<Object> queue) {
      super(object, queue);
      hash = System.identityHashCode(object);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      Object object = get();
      return other == this || (object != null && other instanceof Key key && key.refersTo(object));
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
