package dev.stepworker.internal.store.sql;

import java.lang.invoke.MethodHandles;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Loads Jdbi on another thread while the worker starts and connects. Jdbi sets up all its built-in
 * mappers and factories on first use, and has no setting to leave any out.
 */
public final class JdbiPreloader {
  private static final AtomicBoolean STARTED = new AtomicBoolean();

  private JdbiPreloader() {}

  /** Does nothing after the first call. */
  public static void start() {
    if (!STARTED.getAndSet(true)) {
      Thread thread = new Thread(JdbiPreloader::load, "stepworker-load-jdbi");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void load() {
    try {
      MethodHandles.lookup().ensureInitialized(JdbiSetup.class);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
