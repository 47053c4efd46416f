package dev.stepworker.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrivateFilesTest {
  @TempDir Path dir;

  @Test
  void aReplacedFileIsPrivateAndLeavesNoDraft() throws IOException {
    Path file = dir.resolve("a/b/file");
    PrivateFiles.replace(file, "old".getBytes(UTF_8));
    PrivateFiles.replace(file, "new".getBytes(UTF_8));
    assertThat(file).hasContent("new");
    assertThat(file.getParent().toFile().list()).containsExactly("file");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(dir.resolve("a"))))
        .isEqualTo("rwx------");
  }

  @Test
  void whatRootMakesBelongsToTheFoldersOwner() throws IOException {
    assumeTrue(Files.getAttribute(dir, "unix:uid").equals(0), "needs root");
    Files.setAttribute(dir, "unix:uid", 4321);
    assertThat(Files.getAttribute(PrivateFiles.file(dir.resolve("state/file")), "unix:uid"))
        .isEqualTo(4321);
  }

  @Test
  void deletingFollowsNoLink() throws IOException {
    Path kept = PrivateFiles.file(dir.resolve("other/kept"));
    Files.createSymbolicLink(
        PrivateFiles.folder(dir.resolve("gone")).resolve("link"), kept.getParent());
    PrivateFiles.delete(dir.resolve("gone"));
    assertThat(dir.resolve("gone")).doesNotExist();
    assertThat(kept).exists();
  }
}
