package dev.stepworker.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Hands the next tick what this one said too late for cron's mail. Under BusyBox's crond a tick
 * outlives its launcher, and crond sends and removes the file that takes the output as soon as the
 * launcher has ended.
 */
final class UnsentNotices {
  private final Path file;

  UnsentNotices(Path home) {
    file = home.resolve("state/unsent-notices");
  }

  static boolean outlivesCron() {
    return Boolean.getBoolean("stepworker.outlives-cron");
  }

  /**
   * Keeps the line for the next tick if crond has already removed the file that takes the output.
   * Call it after printing the line: if the file still exists then, the mail will hold the line.
   */
  synchronized void keepIfLost(String line) {
    try {
      if (outlivesCron()
          && Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().endsWith(" (deleted)")) {
        try (FileChannel channel =
            FileChannel.open(PrivateFiles.file(file), StandardOpenOption.APPEND)) {
          channel.lock();
          channel.write(ByteBuffer.wrap((Texts.line(line, 4096) + "\n").getBytes(UTF_8)));
        }
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(UnsentNotices.class).warn("cannot keep a notice: {}", line, e);
    }
  }

  /** Gives the lines that earlier ticks kept, and forgets them. */
  synchronized List<String> take() {
    if (!outlivesCron() || file.toFile().length() == 0) {
      return List.of();
    }
    try (FileChannel channel =
        FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      channel.lock();
      String text = new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
      channel.truncate(0);
      return text.lines().toList();
    } catch (IOException e) {
      return List.of("cannot read " + file + ": " + Texts.cause(e));
    }
  }
}
