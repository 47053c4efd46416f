package dev.stepworker.internal.engine.scheduler;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.config.PrivateFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.slf4j.LoggerFactory;

/**
 * A file that names the host of a home's last tick. The database may forget a machine between two
 * of its ticks, and without this file would take it for a new container each time.
 */
public final class LastHost {
  private LastHost() {}

  /** Records a tick, and gives whether the one before it came from the same host. */
  public static boolean ticksAgain(Path stateFolder, String host) {
    Path file = stateFolder.resolve("last-host");
    byte[] name = host.getBytes(UTF_8);
    try {
      if (Files.exists(file) && Arrays.equals(Files.readAllBytes(file), name)) {
        return true;
      }
      PrivateFiles.replace(file, name);
    } catch (IOException e) {
      LoggerFactory.getLogger(LastHost.class).warn("cannot use {}", file, e);
    }
    return false;
  }
}
