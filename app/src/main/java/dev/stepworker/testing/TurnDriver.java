package dev.stepworker.testing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.view.WorkerAccess;
import dev.stepworker.model.EventView;
import dev.stepworker.model.JobFilter;
import dev.stepworker.model.JobState;
import dev.stepworker.model.JobView;
import dev.stepworker.model.TickOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives turns one at a time, each in a real tick of its own. A crash then breaks just one turn, and
 * the jobs keep the order that they have without it.
 */
final class TurnDriver implements AutoCloseable {
  /**
   * No job has this id, so a tick that is limited to it only matches events and follows schedules.
   */
  private static final long NO_JOB = 0;

  private final Worker.Builder builder;
  private final CrashInjector injector;
  private final List<Worker> opened = new ArrayList<>();
  private volatile Worker worker;

  TurnDriver(Worker.Builder builder, CrashInjector injector) {
    this.builder = WorkerAccess.withHooks(builder.clock(injector.clock()), injector);
    this.injector = injector;
    worker = builder.open();
    opened.add(worker);
  }

  Worker worker() {
    return worker;
  }

  /** Oldest first. */
  List<JobView> jobs(JobFilter filter) {
    List<JobView> jobs = new ArrayList<>(worker.jobs(filter, Integer.MAX_VALUE));
    Collections.reverse(jobs);
    return Collections.unmodifiableList(jobs);
  }

  /** Oldest first. */
  List<EventView> events() {
    List<EventView> events = new ArrayList<>(worker.events().recent(null, Integer.MAX_VALUE));
    Collections.reverse(events);
    return Collections.unmodifiableList(events);
  }

  /** Gives each due job but the resting ones a turn, those that are created meanwhile too. */
  List<CrashInjector.TurnEnd> tick(Set<Long> resting) {
    List<CrashInjector.TurnEnd> turns = new ArrayList<>();
    Set<Long> owed = new HashSet<>();
    long newest = 0;
    for (boolean turned = true; ; ) {
      List<JobView> fresh = jobs(JobFilter.all().state(JobState.PENDING).idAbove(newest));
      if (!turned && fresh.isEmpty()) {
        return turns;
      }
      for (JobView job : fresh) {
        newest = job.id();
        owed.add(job.id());
      }
      owed.removeAll(resting);
      CrashInjector.TurnEnd end = turn(owed.isEmpty() ? Set.of(NO_JOB) : owed);
      turned = end != null;
      if (end != null) {
        owed.remove(end.job());
        turns.add(end);
      }
    }
  }

  private CrashInjector.@Nullable TurnEnd turn(Set<Long> candidates) {
    injector.beginTick();
    try {
      worker.tick(TickOptions.defaults().parallel(1).limit(1).filter(JobFilter.ids(candidates)));
      return injector.turnEnd();
    } catch (CrashInjector.Endless e) {
      throw new AssertionError(e.getMessage(), e);
    } catch (CrashInjector.Killed e) {
      restart(e.folder());
    } finally {
      injector.endTick();
    }
    CrashInjector.TurnEnd broken = requireNonNull(injector.turnEnd());
    return requireNonNullElse(turn(Set.of(broken.job())), broken);
  }

  /**
   * Opens a new worker after a crash. The old one stays open, since the test may still refer to it.
   */
  private void restart(Path ownerFolder) {
    try {
      // The simulated crash removed the owner's folder, which a killed process would have left. The
      // next tick needs it to see the death.
      PrivateFiles.folder(ownerFolder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    worker = builder.open();
    opened.add(worker);
  }

  @Override
  public void close() {
    opened.forEach(Worker::close);
  }
}
