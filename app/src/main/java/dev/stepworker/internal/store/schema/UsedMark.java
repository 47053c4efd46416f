package dev.stepworker.internal.store.schema;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/**
 * A file in a home's state folder which says that the home has written to a database, and holds
 * that database's identity. Without it, one that has lost its content would look like a new one.
 */
public final class UsedMark {
  private final Path stateFolder;
  private final Path file;

  /** {@code name} is the database's name for messages, and {@code location} its setting. */
  public UsedMark(Path stateFolder, String name, String location) {
    this.stateFolder = stateFolder;
    String key = location.startsWith("/") ? name : name + schemaIn(location);
    file = stateFolder.resolve("used-" + HexFormat.of().toHexDigits(key.hashCode()));
  }

  private static String schemaIn(String location) {
    return Pattern.compile("(search_path|currentSchema)[^&\\s]*")
        .matcher(location)
        .results()
        .map(MatchResult::group)
        .collect(Collectors.joining());
  }

  Path file() {
    return file;
  }

  boolean isSet() {
    return Files.exists(file);
  }

  /** Empty if it is not known. */
  String identity() {
    try {
      return Files.readString(file).strip();
    } catch (IOException e) {
      return "";
    }
  }

  /** A failure is only logged, since the write that the mark stands for has held. */
  void set(String identity) {
    try {
      if (!isSet()) {
        PrivateFiles.replace(file, identity.getBytes(UTF_8));
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(UsedMark.class).warn("cannot write {}", file, e);
    }
  }

  /** For a mark that was removed with its folder. A home that was removed stays so. */
  void restore() {
    Path home = stateFolder.getParent();
    if (home != null && Files.isDirectory(home)) {
      set("");
    }
  }

  public void clear() {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      throw new WorkerException("cannot remove " + file + ": " + Texts.cause(e), e);
    }
  }
}
