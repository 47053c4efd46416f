package dev.stepworker.internal.engine.event;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.wait.WaitIndexer;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.StoredRules;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Who listens to which events. It is kept in the database, so that a tick need not load any rule to
 * know. It has two uses: a job's end stores no event that nobody wants, and a machine without rules
 * for an event leaves it to one that has some.
 */
public final class Subscriptions {
  /** Stands for a broken rule, which may be meant for any event. */
  private static final String ANY = "*";

  private static final Duration RENEW_AFTER = Duration.ofHours(1);
  private static final Duration FORGET_AFTER = Duration.ofDays(7);
  private static final Duration REREAD_AFTER = Duration.ofSeconds(1);

  private record Listeners(Set<String> here, Set<String> elsewhere, long readAt) {}

  private final EngineContext context;
  private final String home;
  private volatile @Nullable Listeners listeners;

  private Subscriptions(EngineContext context, String home) {
    this.context = context;
    this.home = home;
  }

  /** Brings this home's entry up to date, which loads the definitions only if they have changed. */
  public static Subscriptions current(EngineContext context) {
    Definitions definitions = context.definitions();
    boolean embedded = definitions.rules().hasGivenPlugins();
    // An application with plugins of its own and cron may share a home, and know different rules.
    Subscriptions subscriptions =
        new Subscriptions(context, context.registry().id() + (embedded ? " embedded" : ""));
    DefinitionResolver definitionResolver = new DefinitionResolver(context, definitions);
    List<String> switchedOn = definitionResolver.switchedOn();
    String fingerprint = definitions.fingerprint() + " " + String.join(" ", switchedOn);
    Instant now = context.now();
    Optional<StoredRules.Subscription> stored =
        context.store().read(tx -> tx.rules().subscriptions(Instant.EPOCH)).stream()
            .filter(row -> row.home().equals(subscriptions.home))
            .findFirst();
    boolean unchanged = stored.isPresent() && stored.get().fingerprint().equals(fingerprint);
    List<String> events =
        unchanged && !embedded
            ? stored.orElseThrow().events()
            : listenedTo(definitions, switchedOn);
    if (!unchanged || embedded) {
      new WaitIndexer(context.store(), context::now)
          .dropOutdated(context.store().read(tx -> tx.waitIndexes().all()), definitionResolver);
    }
    if (!unchanged
        || !stored.orElseThrow().events().equals(events)
        || Duration.between(stored.orElseThrow().seenAt(), now).abs().compareTo(RENEW_AFTER) > 0) {
      context
          .store()
          .change(
              tx ->
                  tx.rules()
                      .subscribe(
                          new StoredRules.Subscription(
                              subscriptions.home, fingerprint, events, now),
                          now.minus(FORGET_AFTER)));
    }
    return subscriptions;
  }

  /** Whether a tick of this home at that time would write its entry, with the same definitions. */
  public static boolean needsRenewal(Tx tx, String home, Instant time) {
    return tx.rules().subscriptions(time.minus(RENEW_AFTER)).stream()
        .noneMatch(row -> row.home().equals(home));
  }

  private static List<String> listenedTo(Definitions definitions, List<String> switchedOn) {
    // A preset that is off needs no events, and may be costly to build.
    List<RuleEntry> rules = new ArrayList<>(definitions.rules().fileRules());
    switchedOn.forEach(name -> definitions.rules().rule(name).ifPresent(rules::add));
    Set<String> events = new TreeSet<>();
    for (RuleEntry entry : rules) {
      events.addAll(entry.events().isEmpty() ? List.of(ANY) : entry.events());
      if (entry.rule() != null) {
        events.addAll(AwaitedEvents.of(entry.rule().then()));
        events.addAll(AwaitedEvents.of(entry.rule().otherwise()));
      }
    }
    definitions.workflows().forEach(workflow -> events.addAll(AwaitedEvents.of(workflow.steps())));
    return List.copyOf(events);
  }

  public boolean anyoneWants(Tx tx, String event) {
    Listeners known = read(tx);
    return has(known.here(), event) || has(known.elsewhere(), event);
  }

  /** As {@link #anyoneWants}, but a broken rule whose events are unknown does not count. */
  public boolean anyoneNames(Tx tx, String event) {
    Listeners known = read(tx);
    return known.here().contains(event) || known.elsewhere().contains(event);
  }

  public boolean isForThisHome(Tx tx, String event) {
    Listeners known = read(tx);
    return known.here().contains(event) || !known.elsewhere().contains(event);
  }

  private static boolean has(Set<String> events, String event) {
    return events.contains(event) || events.contains(ANY);
  }

  /** A call can take hours, and a rule that is added meanwhile must hear of its end. */
  private Listeners read(Tx tx) {
    Listeners known = listeners;
    if (known == null || System.nanoTime() - known.readAt() > REREAD_AFTER.toNanos()) {
      known = new Listeners(new HashSet<>(tx.rules().events()), new HashSet<>(), System.nanoTime());
      for (StoredRules.Subscription row :
          tx.rules().subscriptions(context.now().minus(FORGET_AFTER))) {
        (row.home().equals(home) ? known.here() : known.elsewhere()).addAll(row.events());
      }
      listeners = known;
    }
    return known;
  }
}
