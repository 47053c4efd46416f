package dev.stepworker.internal.home.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/**
 * The definition files in one folder of a home, at one moment. It opens none of them.
 *
 * @param files sorted
 * @param stamp changes when a file is added, removed or changed
 * @param problems why the folder cannot be read, if so
 */
public record FolderSnapshot(List<Path> files, String stamp, List<Problem> problems) {
  public static FolderSnapshot of(Path home, String folder, String... endings) {
    List<Path> files = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(home.resolve(folder))) {
      for (Path entry : entries) {
        if (isDefinition(entry.getFileName().toString(), endings)) {
          files.add(entry);
        }
      }
    } catch (NoSuchFileException e) {
      return new FolderSnapshot(List.of(), "", List.of());
    } catch (IOException | DirectoryIteratorException e) {
      String cause = e instanceof NotDirectoryException ? "it is a file" : Texts.cause(e);
      return new FolderSnapshot(
          List.of(),
          cause,
          List.of(new Problem(folder, 1, 1, "cannot read this folder: " + cause, false)));
    }
    Collections.sort(files);
    StringBuilder stamp = new StringBuilder();
    for (Path file : files) {
      stamp.append(stamp(file));
    }
    return new FolderSnapshot(List.copyOf(files), stamp.toString(), List.of());
  }

  /**
   * A text that changes when the file does. It includes the file's ctime, which also moves when
   * permissions change or an edit keeps the old date.
   */
  public static String stamp(Path file) {
    StringBuilder stamp = new StringBuilder().append(file.getFileName());
    try {
      for (Object value :
          new TreeMap<>(Files.readAttributes(file, "unix:size,ino,lastModifiedTime,ctime"))
              .values()) {
        stamp
            .append('/')
            .append(value instanceof FileTime time ? time.to(TimeUnit.NANOSECONDS) : value);
      }
    } catch (IOException e) {
      stamp.append("/unreadable");
    }
    return stamp.append('\n').toString();
  }

  /** Two checksums make 64 bits, without the cost of starting Java's security providers. */
  public static String digest(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    CRC32 high = new CRC32();
    CRC32C low = new CRC32C();
    high.update(bytes);
    low.update(bytes);
    return Long.toHexString(high.getValue() << 32 | low.getValue());
  }

  /** Leaves out the lock files and drafts of editors, by how their names start and end. */
  private static boolean isDefinition(String name, String... endings) {
    for (String ending : endings) {
      if (name.endsWith(ending)) {
        return ".#~".indexOf(name.charAt(0)) < 0;
      }
    }
    return false;
  }
}
