package dev.stepworker.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.ProcessHome.Result;
import dev.stepworker.support.ProcessHome.Running;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The launcher's builds, with the real Maven and pom.xml around a tiny program. */
class CheckoutIT {
  private static final String MAIN =
      """
      package dev.stepworker.cli;

      public class Main {
        public static void main(String[] args) throws Exception {
          System.out.println("%s " + (Main.class.getResource("/extra") != null));
          while (args[0].equals("hold")) Thread.sleep(100);
        }
      }
      """;

  @RegisterExtension final ProcessHome checkout = new ProcessHome();

  @BeforeEach
  void makeCheckout() throws IOException {
    checkout.env().put("PATH", System.getenv("PATH"));
    checkout.write("pom.xml", Files.readString(Path.of("pom.xml")));
    checkout.write(".mvn/jvm.config", Files.readString(Path.of(".mvn/jvm.config")));
    Path bin = Files.createDirectories(checkout.dir().resolve("app/bin"));
    for (String script : List.of("worker", "checkout.sh")) {
      Files.copy(
          ProcessHome.LAUNCHER.resolveSibling(script),
          bin.resolve(script),
          StandardCopyOption.COPY_ATTRIBUTES);
    }
    Files.createDirectories(checkout.dir().resolve("app/src/main/jte"));
    writeMain("one");
  }

  @Test
  void buildsQuietlyAfterEachChangeAndLeavesARunningBuildAlone() throws IOException {
    Path extra = checkout.write("app/src/main/resources/extra", "");
    Running killed = worker("x");
    checkout.until(() -> Files.exists(checkout.dir().resolve("app/target/builds/build.log")));
    killed.signal("KILL");
    Running holder = worker("hold");
    for (Running each : List.of(worker("x"), worker("x"), worker("x"))) {
      assertThat(each.finish()).isEqualTo(new Result(0, "one true\n", ""));
    }
    checkout.until(() -> holder.out().equals("one true\n"));

    Files.delete(extra);
    assertThat(worker("x").finish()).isEqualTo(new Result(0, "one false\n", ""));
    assertThat(jars("stepworker-")).hasSize(2);

    holder.signal("KILL");
    holder.finish();
    Path seen = checkout.dir().resolve("app/target/builds/seen");
    Files.deleteIfExists(seen);
    checkout.until(() -> worker("x").finish().code() == 0 && Files.exists(seen));
    // The same size and time of modification, as a restored backup might have.
    Path main = checkout.dir().resolve("app/src/main/java/dev/stepworker/cli/Main.java");
    FileTime modified = Files.getLastModifiedTime(main);
    writeMain("two");
    Files.setLastModifiedTime(main, modified);
    assertThat(worker("x").finish().out()).isEqualTo("two false\n");
    assertThat(jars("stepworker-")).hasSize(1);
  }

  @Test
  void takesWhatMavenPackagedWithoutItsStaleLibraries() throws IOException {
    Path stale = checkout.write("app/target/lib/stale-1.0.jar", "");
    checkout.until(
        () ->
            Files.getLastModifiedTime(
                        checkout.write("pom.xml", Files.readString(Path.of("pom.xml"))))
                    .compareTo(Files.getLastModifiedTime(stale))
                > 0);
    assertThat(
            checkout
                .shell(
                    "cd \"$WORKER_HOME\" && mvn -q -B package -Dmaven.test.skip=true"
                        + " -Dpackages.skip")
                .finish()
                .code())
        .isZero();
    assertThat(worker("x").finish()).isEqualTo(new Result(0, "one false\n", ""));
    assertThat(jars("stale")).isEmpty();
    assertThat(jars("picocli")).hasSize(1);
    Path used = jars("stepworker-").get(0);
    assertThat(used)
        .hasSameBinaryContentAs(checkout.dir().resolve("app/target").resolve(used.getFileName()));
  }

  @Test
  void aFailedBuildShowsItsErrorOffStandardOutput() {
    writeMain("\"");
    Result result = worker("x").finish();
    assertThat(result.code()).isEqualTo(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("Main.java", "the build failed");
  }

  private void writeMain(String word) {
    checkout.write("app/src/main/java/dev/stepworker/cli/Main.java", MAIN.formatted(word));
  }

  private Running worker(String argument) {
    return checkout.shell("exec \"$WORKER_HOME/app/bin/worker\" " + argument);
  }

  private List<Path> jars(String prefix) throws IOException {
    try (Stream<Path> files = Files.walk(checkout.dir().resolve("app/target/builds"))) {
      return files.filter(file -> file.getFileName().toString().startsWith(prefix)).toList();
    }
  }
}
