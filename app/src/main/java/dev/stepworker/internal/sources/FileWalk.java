package dev.stepworker.internal.sources;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lists the regular files below a folder, in order. */
final class FileWalk {
  private final Glob glob;
  private final Path scratch;
  private final ExternalSorter usable;
  private final ExternalSorter unusable;

  private FileWalk(Glob glob, Path scratch, ExternalSorter usable, ExternalSorter unusable) {
    this.glob = glob;
    this.scratch = scratch;
    this.usable = usable;
    this.unusable = unusable;
  }

  static void list(Path root, Glob glob, Path scratch, ItemSink sink)
      throws IOException, InterruptedException {
    try (ExternalSorter usable = new ExternalSorter(scratch);
        ExternalSorter unusable = new ExternalSorter(scratch)) {
      try {
        new FileWalk(glob, scratch, usable, unusable).walk(root, "");
      } catch (NoSuchFileException | NotDirectoryException e) {
        String fix =
            root.toString().contains("*")
                ? "'files' takes a folder, and 'glob' the pattern"
                : "make it, or correct 'files'";
        throw new BadInputException("there is no folder " + root + ": " + fix, e);
      } catch (AccessDeniedException e) {
        throw new BadInputException(
            "cannot read " + Texts.cause(e) + "; mend that, or choose a glob that leaves it out",
            e);
      }
      String prefix = root.getParent() == null ? "/" : root + "/";
      usable.drain(path -> sink.add(prefix + path));
      unusable.drain(shown -> sink.addUnusable(shown, UnreadableNames.error(shown)));
    }
  }

  private void walk(Path folder, String below) throws IOException, InterruptedException {
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        Interrupts.check();
        try {
          visit(entry, below + entry.getFileName());
        } catch (NoSuchFileException e) {
          // It was removed since the folder was listed.
        }
      }
    } catch (DirectoryIteratorException e) {
      throw requireNonNull(e.getCause());
    }
  }

  private void visit(Path entry, String path) throws IOException, InterruptedException {
    BasicFileAttributes kind =
        Files.readAttributes(entry, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    if (kind.isDirectory()) {
      if (glob.mayMatchBelow(path) && !entry.equals(scratch)) {
        walk(entry, path + "/");
      }
    } else if (glob.matches(path)
        && (kind.isSymbolicLink() ? leadsToFile(entry) : kind.isRegularFile())) {
      if (path.indexOf(0xFFFD) < 0 || survivesAsText(entry)) {
        usable.add(path);
      } else {
        unusable.add(withBytes(entry));
      }
    }
  }

  private static boolean leadsToFile(Path link) throws IOException {
    try {
      return Files.readAttributes(link, BasicFileAttributes.class).isRegularFile();
    } catch (AccessDeniedException e) {
      throw e;
    } catch (FileSystemException e) {
      // It leads nowhere, or in a circle.
      return false;
    }
  }

  private static boolean survivesAsText(Path path) {
    try {
      return Path.of(path.toString()).equals(path);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  /** Such as {@code /in/caf\xE9.txt}. A URI is the only way to a path's bytes. */
  private static String withBytes(Path path) {
    return Pattern.compile("%(\\p{XDigit}{2})")
        .matcher(path.toUri().getRawPath())
        .replaceAll(
            escape -> {
              int value = Integer.parseInt(escape.group(1), 16);
              return Matcher.quoteReplacement(
                  value >= ' ' && value <= '~'
                      ? Character.toString(value)
                      : "\\x" + escape.group(1));
            });
  }
}
