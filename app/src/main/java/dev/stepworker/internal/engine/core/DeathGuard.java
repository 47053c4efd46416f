package dev.stepworker.internal.engine.core;

import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.machine.TickDeaths;
import dev.stepworker.internal.value.Texts;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds what kills ticks outside any job, so that it can be set aside. A tick stores what it is
 * about to do, and removes that afterwards; what a dead tick has left counts as a death.
 *
 * <p>That takes two commits, so a tick normally watches all of an area's work as one piece. After a
 * death in the area, ticks watch each subject by itself, until they have all gone well or are set
 * aside. An idle tick stores nothing. A guard is for one area of one tick, and for one thread at a
 * time.
 */
public final class DeathGuard {
  /** The area of loading plugins. */
  public static final String PLUGINS = "plugins";

  /** What is set aside gets another try after this long, in case its cause has passed. */
  private static final Duration TRY_AGAIN_AFTER = Duration.ofHours(1);

  /** No lock shows whether a tick on another machine lives, so only its silence can tell. */
  private static final Duration SILENT_FOR = Duration.ofMinutes(5);

  private static final Duration FORGET_AFTER = Duration.ofDays(7);
  private static final String WHOLE_AREA = "";

  private final Store store;
  private final ClaimOwner owner;
  private final String area;
  private final int limit;
  private final String definitions;
  private final Supplier<Instant> clock;
  private final Consumer<String> notices;
  private @Nullable Map<String, TickDeaths.Count> counts;
  private TickDeaths.@Nullable Open current;

  public DeathGuard(
      EngineContext context, ClaimOwner owner, String area, Consumer<String> notices) {
    store = context.store();
    limit = context.settings().maxCrashes();
    definitions = context.definitions().fingerprint();
    clock = context::now;
    this.owner = owner;
    this.area = area;
    this.notices = notices;
  }

  /** How many deaths set a subject aside. */
  public int limit() {
    return limit;
  }

  /** Whether a tick has died in this area, and the subjects must be watched one by one. */
  public boolean isCareful() {
    return counts().containsKey(WHOLE_AREA);
  }

  /** Whether any subject has a death against it. */
  public boolean knowsOfDeaths() {
    return !counts().isEmpty();
  }

  /** Goes back to watching the area as a whole, as each subject has gone well or is set aside. */
  public void endCare() {
    forget(WHOLE_AREA);
  }

  public Optional<TickDeaths.Count> deaths(String subject) {
    return Optional.ofNullable(counts().get(subject));
  }

  public void forget(String subject) {
    if (counts().remove(subject) != null) {
      store.change(tx -> tx.deaths().forget(area, subject));
    }
  }

  /** Watches work on any number of subjects, and on single ones inside it. */
  public <T> T watchAll(Supplier<T> work) {
    return watchResult(WHOLE_AREA, 0, work);
  }

  /** Watches work on one subject. An exception counts as a death too, since it ends the tick. */
  public void watch(String subject, long eventId, Runnable work) {
    watchResult(
        subject,
        eventId,
        () -> {
          work.run();
          return true;
        });
  }

  /** As {@link #watch}, for work that has a result. */
  public <T> T watchResult(String subject, long eventId, Supplier<T> work) {
    TickDeaths.Open outer = current;
    boolean hadDeaths = counts().containsKey(subject) && !subject.equals(WHOLE_AREA);
    TickDeaths.Open open =
        new TickDeaths.Open(
            owner.id(),
            outer == null ? site() : outer.site(),
            new TickDeaths.Activity(
                subject, eventId, owner.registry().id(), definitions, clock.get()));
    store.change(tx -> tx.deaths().begin(area, open));
    current = open;
    T result;
    try {
      result = work.get();
    } finally {
      current = outer;
    }
    store.change(
        tx -> {
          if (outer == null) {
            tx.deaths().end(area, owner.id());
          } else {
            tx.deaths().begin(area, outer);
          }
        });
    if (hadDeaths) {
      forget(subject);
    }
    return result;
  }

  /**
   * Why the subject is to be left alone, if it is. The first tick to find that tells of it.
   *
   * @param subject in words, such as "the schedule of backup"
   * @param deaths how many it takes
   */
  public Optional<String> setAside(String subject, int deaths) {
    TickDeaths.Count count = counts().get(subject);
    if (count == null
        || count.number() < deaths
        || deservesAnotherTry(count.last(), owner.registry().id(), definitions, clock.get())) {
      return Optional.empty();
    }
    if (count.notice() != null) {
      return Optional.of(count.notice());
    }
    String notice =
        subject
            + " is set aside, as "
            + Texts.count(count.number(), "tick")
            + " died at it; it is tried again every hour, and as soon as you change a definition or"
            + " worker.yaml";
    counts().put(subject, new TickDeaths.Count(count.number(), count.last(), notice));
    if (store.write(tx -> tx.deaths().tell(area, subject, notice))) {
      notices.accept(notice);
    }
    return Optional.of(notice);
  }

  public boolean isSetAside(String subject) {
    return setAside(subject, limit).isPresent();
  }

  /** Fingerprints differ between machines, so only a machine's own tell of a change. */
  public static boolean deservesAnotherTry(
      TickDeaths.Activity last, String machine, String definitions, Instant now) {
    return Duration.between(last.beganAt(), now).abs().compareTo(TRY_AGAIN_AFTER) > 0
        || (last.machine().equals(machine) && !last.definitions().equals(definitions));
  }

  private Map<String, TickDeaths.Count> counts() {
    if (counts == null) {
      store.read(tx -> tx.deaths().open(area)).stream().filter(this::hasDied).forEach(this::count);
      Map<String, TickDeaths.Count> found = new HashMap<>();
      for (TickDeaths.Count count : store.read(tx -> tx.deaths().counts(area))) {
        if (isOlder(count.last(), FORGET_AFTER)) {
          store.change(tx -> tx.deaths().forget(area, count.last().subject()));
        } else {
          found.put(count.last().subject(), count);
        }
      }
      counts = found;
    }
    return counts;
  }

  private boolean hasDied(TickDeaths.Open open) {
    return open.site().equals(site())
        ? !owner.registry().isAlive(open.owner())
        : isOlder(open.activity(), SILENT_FOR);
  }

  private void count(TickDeaths.Open open) {
    TickDeaths.Activity activity = open.activity();
    store.change(
        tx -> {
          // A tick that has ended in order since the row was read has removed it.
          if (tx.deaths().end(area, open.owner())) {
            tx.deaths().add(area, WHOLE_AREA, activity);
            if (!activity.subject().equals(WHOLE_AREA)) {
              tx.deaths().add(area, activity.subject(), activity);
            }
          }
        });
  }

  private String site() {
    return store.isShared() ? owner.registry().site() : "";
  }

  private boolean isOlder(TickDeaths.Activity activity, Duration age) {
    return Duration.between(activity.beganAt(), clock.get()).abs().compareTo(age) > 0;
  }
}
