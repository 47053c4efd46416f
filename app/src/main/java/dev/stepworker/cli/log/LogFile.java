package dev.stepworker.cli.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The home's {@code state/worker.log}. When it is full, its content moves to {@code worker.log.1}.
 */
public final class LogFile {
  static final int MAX_BYTES = 1 << 20;
  private static final int MAX_ENTRY_BYTES = 64 << 10;

  private static @Nullable Path file;
  private static UnaryOperator<String> mask = UnaryOperator.identity();
  private static boolean written;

  private LogFile() {}

  public static synchronized void use(Path home, UnaryOperator<String> secrets) {
    file = home.resolve("state/worker.log");
    mask = secrets;
    written = false;
  }

  /** A second line for an error message, if the last entry reached the file. */
  public static synchronized String whereToLook() {
    return written ? "\nThe details are in " + file + "." : "";
  }

  static synchronized void append(String entry) {
    if (file == null) {
      return;
    }
    byte[] bytes =
        (Texts.clean(mask.apply(entry), MAX_ENTRY_BYTES).stripTrailing() + "\n").getBytes(UTF_8);
    // A pending interrupt would close the channel, and lose the last entry of an interrupted step.
    boolean interrupted = Thread.interrupted();
    try (RandomAccessFile log = new RandomAccessFile(PrivateFiles.file(file).toFile(), "rw");
        FileLock lock = log.getChannel().lock()) {
      // The file itself stays, since other processes wait for the lock on it.
      if (log.length() + bytes.length > MAX_BYTES) {
        byte[] old = new byte[(int) Math.min(log.length(), MAX_BYTES)];
        log.seek(log.length() - old.length);
        log.readFully(old);
        PrivateFiles.replace(file.resolveSibling("worker.log.1"), old);
        log.setLength(0);
      }
      log.seek(log.length());
      log.write(bytes);
      written = true;
    } catch (IOException e) {
      written = false;
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }
}
