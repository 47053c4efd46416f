package dev.stepworker.internal.engine.core;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.records.RecordTables;
import dev.stepworker.internal.rules.ReferenceResolver;
import dev.stepworker.internal.steps.ScriptEnvironment;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.value.Stopwatch;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What every part of the engine shares. */
public final class EngineContext {
  private final Path home;
  private final Path directory;
  private final Settings settings;
  private final Secrets secrets;
  private final Supplier<Definitions> definitions;
  private final @Nullable Clock clock;
  private final Stopwatch stopwatch;
  private final Store store;
  private final EngineHooks hooks;
  private final JobPings pings = new JobPings(this);
  private @Nullable OwnerRegistry registry;
  private @Nullable RecordTables tables;
  private @Nullable Map<String, String> environment;

  /** Without a clock, a shared database's is used, so that machines agree on what is due. */
  public EngineContext(
      Path home,
      Path directory,
      Settings settings,
      Secrets secrets,
      Supplier<Definitions> definitions,
      @Nullable Clock clock,
      EngineHooks hooks) {
    this.home = home;
    this.directory = directory;
    this.settings = settings;
    this.secrets = secrets;
    this.definitions = definitions;
    this.clock = clock;
    stopwatch = Stopwatch.following(clock);
    this.hooks = hooks;
    store = new Store(settings, secrets, stateFolder());
  }

  public Path home() {
    return home;
  }

  /** Where the relative paths start that come from outside a job. */
  public Path directory() {
    return directory;
  }

  public Path stateFolder() {
    return home.resolve("state");
  }

  public Settings settings() {
    return settings;
  }

  public Secrets secrets() {
    return secrets;
  }

  public Definitions definitions() {
    return definitions.get();
  }

  public Store store() {
    return store;
  }

  public JobPings pings() {
    return pings;
  }

  public EngineHooks hooks() {
    return hooks;
  }

  /** For timeouts, budgets and durations; {@link #now} is for dates. */
  public Stopwatch stopwatch() {
    return stopwatch;
  }

  public Instant now() {
    if (clock != null) {
      return clock.instant();
    }
    return store.isShared() ? store.serverTime() : Clock.systemUTC().instant();
  }

  /** A time for messages, such as {@code 2027-03-01 10:00:00 (in 5m)}. */
  public String describe(Instant time) {
    return Times.local(time, settings.zone()) + " (" + Times.relative(time, now()) + ")";
  }

  /** Text from a step or a user, fit to store: masked, clean and at most 8 KiB. */
  public String storable(String text) {
    return Texts.clean(secrets.mask(text), 8 << 10);
  }

  /** As {@link #storable}, for a title or a message. */
  public String storableLine(String text) {
    return Texts.line(secrets.mask(text), 500);
  }

  public synchronized Map<String, String> environment() {
    if (environment == null) {
      environment = ScriptEnvironment.base(home, settings, secrets);
    }
    return environment;
  }

  public ReferenceResolver resolver(Definitions known, Callable<Path> scratch) {
    return new ReferenceResolver(
        known,
        settings,
        home,
        environment(),
        scratch,
        (type, id) -> tables().load(known.records(), type, id));
  }

  public synchronized RecordTables tables() {
    if (tables == null) {
      tables = new RecordTables(store, home, settings.zone());
    }
    return tables;
  }

  /** Opens the database first, so that nothing is written beside one that is refused. */
  public OwnerRegistry registry() {
    store.identity();
    synchronized (this) {
      if (registry == null) {
        registry = OwnerRegistry.open(home, settings, store.isShared());
      }
      return registry;
    }
  }

  public void close() {
    synchronized (this) {
      if (registry != null) {
        registry.close();
        registry = null;
      }
    }
    // This waits for a transaction under way, which may need this object's lock to end.
    store.close();
  }
}
