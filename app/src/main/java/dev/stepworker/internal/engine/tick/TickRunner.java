package dev.stepworker.internal.engine.tick;

import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.engine.claim.Recovery;
import dev.stepworker.internal.engine.core.DeathGuard;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.match.EventMatcher;
import dev.stepworker.internal.engine.monitor.BrokenDefinitions;
import dev.stepworker.internal.engine.monitor.Monitors;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.engine.prune.Pruner;
import dev.stepworker.internal.engine.scheduler.LastHost;
import dev.stepworker.internal.engine.scheduler.Scheduler;
import dev.stepworker.internal.store.Store;
import dev.stepworker.internal.store.claim.JobScope;
import dev.stepworker.model.Problem;
import dev.stepworker.model.TickOptions;
import dev.stepworker.model.TickResult;
import java.util.ArrayList;
import java.util.List;

/** Runs one {@code run-next} from start to end. {@link #run} has the order of its parts. */
public final class TickRunner {
  private final EngineContext context;
  private final TickOptions options;
  private final TickHost host;
  private final Notices notices;
  private final Monitors monitors;

  public TickRunner(EngineContext context, TickOptions options, TickHost host) {
    this.context = context;
    this.options = options;
    this.host = host;
    notices = new Notices(context, options.listener());
    monitors = new Monitors(context, options.listener());
  }

  public TickResult run() {
    try (monitors;
        ClaimOwner owner = context.registry().newOwner()) {
      String lastChecked = recordTick(owner);
      host.recorded();
      notices.noOutage();
      loadPlugins(owner, lastChecked);
      notices.unrecoverable(new Recovery(context, options.listener()).all());
      checkDefinitions(owner, lastChecked);
      Scheduler scheduler = new Scheduler(context, options.listener(), guard(owner, "schedules"));
      scheduler.start();
      monitors.afterScheduling();
      TickResult result = runJobsAndPrune(owner, scheduler);
      monitors.afterJobs();
      return result;
    } catch (UnavailableException e) {
      notices.outage(e);
      throw e;
    }
  }

  /** Gives the fingerprint of the definitions that a tick of this machine last checked. */
  private String recordTick(ClaimOwner owner) {
    Store store = context.store();
    int places = options.parallel().orElse(context.settings().parallel());
    boolean again = LastHost.ticksAgain(context.stateFolder(), context.settings().host());
    return store.write(
        tx -> {
          if (store.isShared()) {
            store.refresh(tx);
            tx.leases().forgetOld();
          }
          monitors.nextDue(tx);
          return tx.machines().recordTick(owner.registry().id(), context.now(), places, again);
        });
  }

  private void loadPlugins(ClaimOwner owner, String lastChecked) {
    // No notice here: a plugin that is set aside is one of the definitions' problems.
    DeathGuard silent = new DeathGuard(context, owner, DeathGuard.PLUGINS, notice -> {});
    PluginLoading.run(context.definitions(), lastChecked, silent);
  }

  /** Checking loads every definition, so it is done only when one has changed. */
  private void checkDefinitions(ClaimOwner owner, String lastChecked) {
    String fingerprint = context.definitions().fingerprint();
    if (!fingerprint.equals(lastChecked)) {
      List<Problem> problems = new ArrayList<>(context.definitions().problems());
      problems.addAll(context.tables().refusals(context.definitions().records(), true));
      notices.definitions(problems);
      new BrokenDefinitions(context).report(problems);
      String machine = owner.registry().id();
      context.store().change(tx -> tx.machines().recordDefinitions(machine, fingerprint));
    }
  }

  private TickResult runJobsAndPrune(ClaimOwner owner, Scheduler scheduler) {
    DefinitionResolver resolver = new DefinitionResolver(context, context.definitions());
    Subscriptions subscriptions = Subscriptions.current(context);
    try (EventMatcher matcher =
        new EventMatcher(context, resolver, subscriptions, owner, options.listener())) {
      TickResult result;
      try (BackgroundMatching matching =
          new BackgroundMatching(matcher, context.stopwatch(), host)) {
        Tick.JobSource newJobs =
            (idle, budget) -> scheduler.release() || matching.advance(idle, budget);
        Tick tick =
            new Tick(
                context,
                resolver,
                subscriptions,
                owner,
                options,
                JobScope.of(options.filter()),
                host,
                newJobs);
        matching.whenDone(tick::wake);
        host.running(tick);
        result =
            tick.run(
                matching.advance(true, tick.budget()),
                () -> monitors.poll(!tick.budget().isOver()));
      }
      new Pruner(context)
          .afterTick(
              result.turns() + matcher.matched(), host::isStopRequested, guard(owner, "pruning"));
      return result;
    }
  }

  private DeathGuard guard(ClaimOwner owner, String area) {
    return new DeathGuard(context, owner, area, options.listener()::notice);
  }
}
