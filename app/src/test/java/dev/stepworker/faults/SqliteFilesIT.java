package dev.stepworker.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqliteFilesIT extends FaultTestBase {
  private static final String AS_OWNER =
      "HOME=\"$WORKER_HOME\" setpriv --reuid 65534 --regid 65534 --clear-groups \"$0\" ";

  /** Its path has no spaces, so that it fits into {@code WORKER_JAVA_OPTS}. */
  @TempDir Path disk;

  private boolean mounted;

  @AfterEach
  void unmount() {
    if (mounted) {
      succeed("umount -l '" + disk + "'");
    }
  }

  @Test
  void ownerCanStillWorkAfterRootHasUsedTheHome() throws IOException {
    assumeTrue(succeeds("[ $(id -u) = 0 ]"), "only root can act as two users");
    assumeTrue(succeeds(AS_OWNER + "--version"), "another user must be able to run this checkout");
    scripts("w", ALONE + "; echo held >> trace; " + HOLD);
    home.write("trace", "");
    home.write("alone", "");
    succeed("chmod 755 \"$WORKER_HOME/..\" && chown -R 65534:65534 \"$WORKER_HOME\"");

    succeed("umask 077; \"$0\" status && \"$0\" enqueue w");
    ProcessHome.Running roots = home.shell("umask 077; exec \"$0\" run-next");
    awaitTrace("held");
    kill(roots);
    release();
    awaitScriptsEnd();

    succeed(AS_OWNER + "enqueue w && " + AS_OWNER + "run-next");
    assertThat(List.of(position(1), position(2))).containsOnly("done");
    try (Stream<Path> files = Files.walk(home.dir().resolve("state"))) {
      for (Path file : files.toList()) {
        assertThat(Files.getAttribute(file, "unix:uid")).as("%s", file).isEqualTo(65534);
      }
    }
  }

  @Test
  void fullDiskIsNamedAndTheLastCheckpointHolds() throws IOException {
    mount("size=4m");
    home.write("worker.yaml", "database: " + disk.resolve("worker.db"));
    scripts(
        "w",
        "echo one >> trace; echo kept=yes >> \"$WORKER_OUTPUT\"",
        """
        echo two $WORKER_ATTEMPT >> trace
        printf 'large=%0500000d\\n' 0 >> "$WORKER_OUTPUT"
        ln -f "$WORKER_OUTPUT" "$WORKER_DB.kept" # or the checkpoint would get this file's space
        [ -e go ] || cat /dev/zero > "$WORKER_DB.filler" 2>/dev/null || true
        """);
    long id = enqueue("w");

    assertThat(home.expect(1, "run-next").err()).contains("disk", "is full");

    assertThat(job(id).step()).isEqualTo("s2");
    assertThat(job(id).data()).containsOnlyKeys("kept");
    Files.delete(disk.resolve("worker.db.filler"));
    release();
    home.tick();
    assertThat(position(id)).isEqualTo("done");
    assertThat(trace()).containsExactly("one", "two 1", "two 1");
    assertThat(log(id)).doesNotContain("died");
  }

  @Test
  void missingTempFolderDoesNoHarm() {
    assertWorksWith(disk.resolve("missing"), disk.resolve("cache"));
    assertThat(disk.resolve("missing")).doesNotExist();
  }

  @Test
  void noexecTempFolderDoesNoHarm(@TempDir Path cache) {
    mount("size=16m,noexec");
    assertWorksWith(disk, cache);
    assertThat(disk).isEmptyDirectory();
  }

  @Test
  void noexecCacheFolderDoesNoHarm(@TempDir Path temp) {
    mount("size=16m,noexec");
    assertWorksWith(temp, disk);
  }

  private void assertWorksWith(Path temp, Path cache) {
    scripts("w", "true");
    long id = enqueue("w");
    home.env().put("WORKER_JAVA_OPTS", "-Djava.io.tmpdir=" + temp + " -Dstepworker.cache=" + cache);
    // Newer JVMs warn of a missing temp folder themselves.
    assertThat(home.tick().err().lines()).allMatch(line -> line.contains("java.io.tmpdir"));
    assertThat(position(id)).isEqualTo("done");
  }

  private void mount(String options) {
    mounted = succeeds("mount -t tmpfs -o " + options + " tmpfs '" + disk + "'");
    assumeTrue(mounted, "this user must be allowed to mount a tmpfs");
  }

  private boolean succeeds(String script) {
    return home.shell(script).finish().code() == 0;
  }

  private void succeed(String script) {
    ProcessHome.Result result = home.shell(script).finish();
    assertThat(result.code()).as(result.err()).isZero();
  }
}
