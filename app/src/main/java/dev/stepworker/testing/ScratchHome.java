package dev.stepworker.testing;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;

/** The files of a scratch home. */
final class ScratchHome {
  static final String DATABASE = "state/worker.db";
  private static final List<String> DEFINITIONS =
      List.of("workflows", "rules", "events", "types", "records", "plugins");

  private ScratchHome() {}

  static Path create() {
    try {
      return Files.createTempDirectory("stepworker-test-").toRealPath();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The path, if it names something in a home that a test may supply. */
  static Path inside(String path) {
    Path relative = Path.of(path).normalize();
    if (relative.isAbsolute()
        || relative.toString().isEmpty()
        || relative.startsWith("..")
        || relative.startsWith("state")) {
      throw new BadInputException(
          Texts.quote(path)
              + " must be a path inside the home and outside its state/, such as"
              + " workflows/import.yaml");
    }
    return relative;
  }

  /** What to copy of a real home: the named paths, or else its definitions. */
  static List<Path> choose(Path home, List<String> paths) {
    List<Path> chosen =
        paths.isEmpty()
            ? DEFINITIONS.stream()
                .map(Path::of)
                .filter(path -> Files.exists(home.resolve(path)))
                .toList()
            : paths.stream().map(ScratchHome::inside).toList();
    if (chosen.isEmpty()) {
      throw new BadInputException(
          home.toAbsolutePath()
              + " has no definitions: name a home with one of the folders "
              + String.join(", ", DEFINITIONS));
    }
    for (Path path : chosen) {
      if (!Files.exists(home.resolve(path))) {
        throw new BadInputException(
            home.resolve(path).toAbsolutePath()
                + " does not exist: name files or folders of that home");
      }
    }
    return chosen;
  }

  static void write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      // A copy may be read-only.
      Files.deleteIfExists(file);
      Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Copies what links point to, so that nothing in the copy leads back to the original. */
  static void copy(Path from, Path to) {
    try (Stream<Path> tree = Files.walk(from, java.nio.file.FileVisitOption.FOLLOW_LINKS)) {
      for (Path path : tree.toList()) {
        Path target = to.resolve(from.relativize(path));
        if (Files.isDirectory(path)) {
          Files.createDirectories(target);
        } else if (Files.isRegularFile(path)) {
          Files.createDirectories(target.getParent());
          Files.copy(
              path,
              target,
              StandardCopyOption.REPLACE_EXISTING,
              StandardCopyOption.COPY_ATTRIBUTES);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void delete(Path folder) {
    try {
      PrivateFiles.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
