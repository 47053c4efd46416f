package dev.stepworker.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Release 0.1.0, built from the repository's history when a test first needs it. */
public final class FirstRelease {
  private static final String COMMIT = "aa35f94aeaf189f5fd5f114473552358113064a7";
  private static final Path CHECKOUT = Path.of("app/target/release-0.1.0").toAbsolutePath();
  private static final String BUILD =
      """
      if [ ! -e "$1/pom.xml" ]; then mkdir -p "$1" && git archive "$2" | tar -x -C "$1"; fi
      "$1/app/bin/worker" --version
      """;

  private static boolean built;

  private FirstRelease() {}

  public static synchronized Path launcher() {
    if (!built) {
      build();
      built = true;
    }
    return CHECKOUT.resolve("app/bin/worker");
  }

  public static Path jar() throws IOException {
    launcher();
    try (Stream<Path> files = Files.walk(CHECKOUT.resolve("app/target/builds"))) {
      return files.filter(file -> file.endsWith("stepworker-0.1.0.jar")).findAny().orElseThrow();
    }
  }

  private static void build() {
    try {
      Process build =
          new ProcessBuilder("sh", "-ec", BUILD, "sh", CHECKOUT.toString(), COMMIT)
              .redirectErrorStream(true)
              .start();
      assertThat(new String(build.getInputStream().readAllBytes())).contains("worker 0.1.0");
      assertThat(build.onExit().join().exitValue()).isZero();
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }
}
