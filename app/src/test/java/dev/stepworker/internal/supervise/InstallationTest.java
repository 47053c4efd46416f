package dev.stepworker.internal.supervise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class InstallationTest {
  @TempDir Path dir;

  @Test
  void onlyAnotherReleaseIsAnUpgrade() throws IOException {
    Installation installation = release("1.0-aa");
    assertThat(installation.hasChanged()).isFalse();
    Files.writeString(dir.resolve("worker"), "#!/bin/sh\n");
    assertThat(installation.hasChanged()).as("half written").isFalse();
    launcher("1.0-aa");
    assertThat(installation.hasChanged()).as("installed again").isFalse();
    launcher("1.0-bb");
    assertThat(installation.hasChanged()).isTrue();
  }

  @Test
  void anUpgradeWhileTheJvmStartedCounts() throws IOException {
    assertThat(release("1.1-cc").hasChanged()).isTrue();
  }

  @Test
  void aRemovedInstallationCounts() throws IOException {
    Installation installation = release("1.0-aa");
    Files.delete(dir.resolve("worker"));
    assertThat(installation.hasChanged()).isTrue();
  }

  @Test
  void aReplacedJavaCounts() throws IOException {
    Files.writeString(dir.resolve("release"), "JAVA_VERSION=17.0.9");
    Installation installation = release("1.0-aa");
    Files.writeString(dir.resolve("release"), "JAVA_VERSION=17.0.10");
    assertThat(installation.hasChanged()).isTrue();
  }

  @Test
  void aCheckoutChangesWhenANewBuildIsWhole() throws IOException {
    Files.createDirectories(dir.resolve("builds/11"));
    Files.createDirectories(dir.resolve("builds/22"));
    String jars = dir + "/builds/22/lib/a.jar:" + dir + "/builds/22/lib/b.jar";
    Installation installation = new Installation(launcher(""), jars, dir);
    Files.delete(dir.resolve("builds/11"));
    Files.createDirectory(dir.resolve("builds/work"));
    assertThat(installation.hasChanged()).isFalse();
    Files.move(dir.resolve("builds/work"), dir.resolve("builds/33"));
    assertThat(installation.hasChanged()).isTrue();
  }

  @Test
  void aCheckoutChangesWhenItsSourcesReturnToAnEarlierBuild() throws IOException {
    Files.createDirectories(dir.resolve("builds/11"));
    Files.createDirectories(dir.resolve("builds/22"));
    Path seen = Files.writeString(dir.resolve("builds/seen"), "11 1 1\n");
    Installation installation = new Installation(launcher(""), dir + "/builds/22/lib/a.jar", dir);
    assertThat(installation.hasChanged()).as("noted before its own build").isFalse();
    Files.writeString(seen, "22 20 2\n");
    assertThat(installation.hasChanged()).as("its own build").isFalse();
    Files.writeString(seen, "33 300 3\n");
    assertThat(installation.hasChanged()).as("not yet built").isFalse();
    Files.writeString(seen, "11 4000 4\n");
    assertThat(installation.hasChanged()).isTrue();
  }

  /** A process of release 1.0-aa, whose launcher names this release. */
  private Installation release(String installed) throws IOException {
    return new Installation(launcher(installed), dir + "/releases/1.0-aa/lib/a.jar", dir);
  }

  private Path launcher(String release) throws IOException {
    return Files.writeString(
        dir.resolve("worker"), "#!/bin/sh\nrelease='" + release + "' jars=1 bytes=1\n");
  }
}
