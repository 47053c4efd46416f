package dev.stepworker.internal.store.sqlite;

import dev.stepworker.internal.config.PrivateFiles;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import org.sqlite.SQLiteJDBCLoader;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Keeps one copy of SQLite's native library. Left alone, the driver unpacks one into the temp
 * folder at each start, which is slow, fails where that is noexec, and leaves the copy behind at a
 * kill.
 */
public final class SqliteLibrary {
  private static final String FOLDER_PROPERTY = "org.sqlite.lib.path";

  private SqliteLibrary() {}

  /** Uses the launcher's cache folder if there is one, else {@code fallback}. */
  public static synchronized void unpack(Path fallback) throws IOException {
    if (System.getProperty(FOLDER_PROPERTY) != null) {
      return;
    }
    Path folder =
        Path.of(System.getProperty("stepworker.cache", fallback.toString()))
            .resolve(
                "sqlite-" + SQLiteJDBCLoader.getVersion() + "-" + System.getProperty("os.arch"));
    Path library = folder.resolve(LibraryLoaderUtil.getNativeLibName());
    // A power cut can leave a new file empty.
    if (library.toFile().length() == 0) {
      String resource = LibraryLoaderUtil.getNativeLibResourcePath() + "/" + library.getFileName();
      try (InputStream in = SQLiteJDBCLoader.class.getResourceAsStream(resource)) {
        if (in == null) {
          return;
        }
        PrivateFiles.replace(library, in.readAllBytes());
      }
    }
    File file = library.toFile();
    if (!file.canExecute() && !(file.setExecutable(true) && file.canExecute())) {
      // This folder is noexec itself, so the driver's own way is the one that may work.
      return;
    }
    System.setProperty(FOLDER_PROPERTY, folder.toString());
    if (System.getProperty("org.sqlite.tmpdir") == null) {
      // The driver lists this folder for stale copies, and complains if it is missing.
      System.setProperty("org.sqlite.tmpdir", folder.toString());
    }
  }
}
