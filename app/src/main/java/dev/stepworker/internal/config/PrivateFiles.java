package dev.stepworker.internal.config;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Makes the worker's own files. They are private to the owner of the folder that they are in, even
 * when root makes them, so that a command run by root never locks a home's owner out.
 */
public final class PrivateFiles {
  private PrivateFiles() {}

  /** Makes the folder and its parents if they are missing. */
  public static Path folder(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      folder(requireNonNull(folder.toAbsolutePath().getParent()));
      try {
        adopt(
            Files.createDirectory(
                folder,
                PosixFilePermissions.asFileAttribute(
                    PosixFilePermissions.fromString("rwx------"))));
      } catch (FileAlreadyExistsException e) {
        if (!Files.isDirectory(folder)) {
          throw e;
        }
      }
    }
    return folder;
  }

  /** Makes an empty file, with its folder, if it is missing. */
  public static Path file(Path file) throws IOException {
    create(file);
    return file;
  }

  /** As {@link #file}, giving whether it was this call that made the file. */
  public static boolean create(Path file) throws IOException {
    if (Files.exists(file)) {
      return false;
    }
    folder(requireNonNull(file.toAbsolutePath().getParent()));
    try {
      adopt(
          Files.createFile(
              file,
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------"))));
      return true;
    } catch (FileAlreadyExistsException e) {
      return false;
    }
  }

  /** Gives the file its content in one move, so that no reader sees a part of it. */
  public static void replace(Path file, byte[] content) throws IOException {
    Path draft =
        file.resolveSibling(
            file.getFileName() + "." + ThreadLocalRandom.current().nextLong(Long.MAX_VALUE));
    try {
      Files.write(file(draft), content);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }

  /** Removes a file, or a folder with all in it. Links are not followed. */
  public static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> entries = Files.newDirectoryStream(path)) {
        for (Path entry : entries) {
          delete(entry);
        }
      } catch (NoSuchFileException e) {
        return;
      }
    }
    Files.deleteIfExists(path);
  }

  private static void adopt(Path made) throws IOException {
    if (Files.getAttribute(made, "unix:uid", LinkOption.NOFOLLOW_LINKS).equals(0)) {
      Path parent = requireNonNull(made.toAbsolutePath().getParent());
      for (String attribute : List.of("unix:uid", "unix:gid")) {
        Object owner = Files.getAttribute(parent, attribute);
        if (!owner.equals(0)) {
          Files.setAttribute(made, attribute, owner, LinkOption.NOFOLLOW_LINKS);
        }
      }
    }
  }
}
