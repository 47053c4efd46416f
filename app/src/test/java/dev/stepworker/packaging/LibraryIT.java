package dev.stepworker.packaging;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import dev.stepworker.support.ProcessHome.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The jars, as another project gets them. */
@DisabledIfSystemProperty(named = "packages.skip", matches = ".*")
class LibraryIT {
  private static final String VERSION = System.getProperty("project.version");
  private static final String JAR = "app/target/stepworker-" + VERSION;

  @RegisterExtension final ProcessHome scratch = new ProcessHome();

  @Test
  void theJavadocCoversJustThePublicPackages() throws IOException {
    assertThat(entries(JAR + "-sources.jar")).contains("dev/stepworker/Worker.java");
    assertThat(entries(JAR + "-javadoc.jar"))
        .filteredOn(name -> name.endsWith("/package-summary.html"))
        .map(name -> name.replace("/package-summary.html", ""))
        .containsExactlyInAnyOrder(
            "dev/stepworker",
            "dev/stepworker/api",
            "dev/stepworker/model",
            "dev/stepworker/testing");
  }

  @Test
  void anotherProjectEmbedsTheWorkerAndUsesTheKit() throws IOException {
    // The user's repository through links, but with a dev/stepworker of its own.
    Path repository = scratch.dir().resolve("repository");
    Path users = Path.of(System.getProperty("maven.repository"));
    linkAllBut("dev", users, repository);
    linkAllBut("stepworker", users.resolve("dev"), repository.resolve("dev"));
    Path ours = Files.createDirectories(repository.resolve("dev/stepworker/stepworker/" + VERSION));
    Files.copy(Path.of(JAR + ".jar"), ours.resolve("stepworker-" + VERSION + ".jar"));
    Files.copy(Path.of("pom.xml"), ours.resolve("stepworker-" + VERSION + ".pom"));

    scratch.env().putAll(System.getenv());
    // Neither Maven nor the tests that it starts last long enough for the optimising compiler.
    scratch.env().put("JAVA_TOOL_OPTIONS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
    scratch.env().put("PROJECT", Path.of("app/src/test/embedder").toAbsolutePath().toString());
    Result result =
        scratch
            .shell(
                "cd \"$WORKER_HOME\" && cp -R \"$PROJECT\"/* . && mvn -B test"
                    + " -Dmaven.repo.local=\"$PWD/repository\" -Dstepworker.version="
                    + VERSION)
            .finish();
    assertThat(result.code()).as(result.out()).isZero();
    assertThat(result.out()).contains("Tests run: 3, Failures: 0, Errors: 0, Skipped: 0");
  }

  private static void linkAllBut(String name, Path from, Path to) throws IOException {
    Files.createDirectories(to);
    try (Stream<Path> entries = Files.list(from)) {
      for (Path entry : entries.filter(each -> !each.endsWith(name)).toList()) {
        Files.createSymbolicLink(to.resolve(entry.getFileName()), entry);
      }
    }
  }

  private static List<String> entries(String jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar)) {
      return zip.stream().map(ZipEntry::getName).toList();
    }
  }
}
