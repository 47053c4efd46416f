package dev.stepworker.internal.engine.owner;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.steps.ProcessGroup;
import dev.stepworker.internal.store.machine.Machines;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * This machine's side of ownership: a lock for each live owner, and a folder for its calls. An
 * owner removes its folder when it ends in order, so a folder without a lock tells of a death.
 */
public final class OwnerRegistry {
  private static final String RUN = "run-";

  private final String id;
  private final Path folder;
  private final LockFile locks;

  private OwnerRegistry(String id, Path folder) throws IOException {
    this.id = id;
    this.folder = folder;
    locks = LockFile.open(folder.resolve("locks"));
  }

  public static OwnerRegistry open(Path home, Settings settings, boolean shared) {
    try {
      // A SQLite file's is beside it, where all who share that file will look.
      Path folder =
          shared
              ? PrivateFiles.folder(home.resolve("state").resolve(RUN + settings.host()))
              : Path.of(Path.of(settings.database()).toRealPath() + "-run");
      return new OwnerRegistry(
          settings.host() + ":" + (Files.exists(home) ? home.toRealPath() : home), folder);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Stands for this home on this machine, which is what {@code parallel} applies to. */
  public String id() {
    return id;
  }

  /** The same for two workers only if they see each other's locks. */
  public String site() {
    try {
      return id
          + " "
          + ProcessGroup.bootId()
          + " "
          + Files.readAttributes(folder.resolve("locks"), BasicFileAttributes.class).fileKey();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public ClaimOwner newOwner() {
    try {
      ClaimOwner owner = new ClaimOwner(locks.lockAny(), this);
      try {
        PrivateFiles.folder(folderOf(owner.id()));
      } catch (IOException e) {
        owner.close();
        throw e;
      }
      return owner;
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public boolean isAlive(long owner) {
    try {
      return locks.isLocked(owner);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public Path folderOf(long owner) {
    return folder.resolve(Long.toString(owner));
  }

  /**
   * The folder for one of a job's calls. Calls that run at the same time have different numbers.
   */
  public Path callFolder(long owner, long jobId, int number) {
    return folderOf(owner).resolve(number == 0 ? Long.toString(jobId) : jobId + "-" + number);
  }

  /** The folders that a job's calls have made so far. */
  public List<Path> callFolders(long owner, long jobId) {
    return Stream.of(requireNonNullElse(folderOf(owner).toFile().list(), new String[0]))
        .filter(name -> (name + "-").startsWith(jobId + "-"))
        .map(folderOf(owner)::resolve)
        .toList();
  }

  /** A home that outlasts its containers would keep a folder for each of their host names. */
  public void removeFolderOf(Machines.Row gone) {
    Path other = folder.resolveSibling(RUN + gone.host());
    // The name comes from the database, and must not lead out of the state folder.
    if (id.endsWith(":" + gone.home()) && !gone.host().contains("/") && ownersIn(other).isEmpty()) {
      remove(other);
    }
  }

  public List<Long> ownersWithFolders() {
    return ownersIn(folder);
  }

  private static List<Long> ownersIn(Path folder) {
    List<Long> owners = new ArrayList<>();
    for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
      if (name.chars().allMatch(Character::isDigit)) {
        owners.add(Long.valueOf(name));
      }
    }
    return owners;
  }

  /** Removes a call's or an owner's folder. What is left now, a later tick removes. */
  public void remove(Path path) {
    try {
      PrivateFiles.delete(path);
    } catch (IOException e) {
      LoggerFactory.getLogger(OwnerRegistry.class).warn("cannot remove {}", path, e);
    }
  }

  void retire(long owner) {
    remove(folderOf(owner));
    try {
      locks.unlock(owner);
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public void close() {
    try {
      locks.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  public static boolean isDiskFull(IOException error) {
    String cause = Texts.cause(error);
    return cause.contains("No space left") || cause.contains("quota exceeded");
  }

  public static WorkerException failure(IOException error) {
    String cause = Texts.cause(error);
    return new WorkerException(
        isDiskFull(error)
            ? "the disk is full: free some space; the last checkpoints hold (" + cause + ")"
            : "cannot use the worker's own files: " + cause,
        error);
  }
}
