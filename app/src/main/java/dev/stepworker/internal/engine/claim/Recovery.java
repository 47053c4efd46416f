package dev.stepworker.internal.engine.claim;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.JobLog;
import dev.stepworker.internal.engine.core.Notices;
import dev.stepworker.internal.engine.core.OwnerStatus;
import dev.stepworker.internal.engine.event.Subscriptions;
import dev.stepworker.internal.engine.finish.JobFinisher;
import dev.stepworker.internal.engine.journal.Journal;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.steps.ProcessGroup;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.claim.Claims;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.TickListener;
import java.io.File;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Takes back the jobs of dead workers, once nothing is left of their scripts. */
public final class Recovery {
  private final EngineContext context;
  private final TickListener listener;
  private final Map<Long, String> failures = new HashMap<>();

  public Recovery(EngineContext context, TickListener listener) {
    this.context = context;
    this.listener = listener;
  }

  /** Gives the jobs that must wait, as their scripts cannot be ended. */
  public Set<Long> all() {
    Set<Long> owners = new LinkedHashSet<>(context.registry().ownersWithFolders());
    List<Claims.Held> claims = context.store().read(tx -> tx.claims().all());
    claims.forEach(held -> owners.add(held.owner()));
    owners.removeIf(this::recover);
    return claims.stream()
        .filter(held -> owners.contains(held.owner()))
        .map(Claims.Held::jobId)
        .collect(Collectors.toSet());
  }

  /** Looks only at the owners of these jobs. */
  public void of(Set<Long> jobIds) {
    context.store().read(tx -> tx.claims().all()).stream()
        .filter(held -> jobIds.contains(held.jobId()))
        .map(Claims.Held::owner)
        .distinct()
        .forEach(this::recover);
  }

  /** Why taking this job back has failed it, if it has. */
  public Optional<String> failureOf(long jobId) {
    return Optional.ofNullable(failures.get(jobId));
  }

  /** Gives false if the owner is dead and yet its jobs cannot be taken back. */
  private boolean recover(long owner) {
    OwnerRegistry registry = context.registry();
    Path folder = registry.folderOf(owner);
    if (context.store().read(tx -> OwnerStatus.of(owner, context, tx)) == OwnerStatus.ALIVE) {
      return true;
    }
    File[] calls = requireNonNullElse(folder.toFile().listFiles(File::isDirectory), new File[0]);
    if (!endScripts(Stream.of(calls).map(File::toPath).toList(), ProcessGroup.TERM_GRACE)) {
      return false;
    }

    JobFinisher finisher = new JobFinisher(context, Subscriptions.current(context));
    context.store().write(tx -> takeBack(tx, owner, finisher)).forEach(listener::notice);
    registry.remove(folder);
    return true;
  }

  /** Ends the scripts of the calls that used these folders, and gives whether all are gone. */
  public static boolean endScripts(List<Path> calls, Duration grace) {
    // Each may need its whole grace period, so they get it at the same time.
    List<CompletableFuture<Boolean>> endings = new ArrayList<>();
    for (Path call : calls) {
      endings.add(
          CompletableFuture.supplyAsync(
              () -> ProcessGroup.endRecorded(call, grace), task -> new Thread(task).start()));
    }
    return !endings.stream().map(CompletableFuture::join).toList().contains(false);
  }

  private List<String> takeBack(Tx tx, long owner, JobFinisher finisher) {
    // Asked again, as a lease may have been renewed meanwhile.
    OwnerStatus status = OwnerStatus.of(owner, context, tx);
    if (status == OwnerStatus.ALIVE) {
      return List.of();
    }
    if (context.store().isShared()) {
      tx.leases().revoke(owner);
    }
    tx.aheadClaims().giveBack(owner, context.now());
    List<String> notices = new ArrayList<>();
    List<Claims.Held> claims =
        tx.claims().all().stream().filter(held -> held.owner() == owner).toList();
    for (Claims.Held held : claims) {
      long id = held.jobId();
      long crashes = status == OwnerStatus.DIED ? tx.claims().countCrash(id, owner) : 0;
      if (crashes > 0) {
        String step = Journal.stepUnderWay(tx.jobs().require(id));
        String note = "its worker died during this step";
        // If several jobs were running, any of the others may have caused the death.
        if (crashes >= context.settings().maxCrashes() && claims.size() == 1) {
          note =
              "its worker died "
                  + Texts.count(crashes, "time")
                  + " at this checkpoint (max-crashes); the step may be exhausting memory or"
                  + " killing its worker";
          // A job that has a clean-up is reported by the turn that finishes it.
          if (finisher.fail(tx, tx.jobs().require(id), note)) {
            failures.put(id, note);
            JobRow job = tx.jobs().require(id);
            notices.add(
                job.owesCleanup()
                    ? Notices.failedCleanup(
                        id, job.workflow(), requireNonNullElse(job.reason(), note))
                    : Notices.failure(id, job.workflow(), job.position().step(), note));
          }
        }
        JobLog.storeNote(context, tx, id, step, note);
      }
      tx.claims().release(id, owner, context.now());
    }
    return notices;
  }
}
