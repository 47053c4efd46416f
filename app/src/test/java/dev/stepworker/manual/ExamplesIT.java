package dev.stepworker.manual;

import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Runs a copy of app/examples, and has sha256sum judge what it writes. */
class ExamplesIT {
  private static final List<String> NAMES =
      List.of("plain", "a b", "-dash", "new\nline", "back\\slash", "sub/trailing\n", ".hidden");

  @RegisterExtension final ProcessHome home = new ProcessHome();
  private Path dir;

  @BeforeEach
  void copyTheExample() throws IOException {
    home.write(
        "workflows/checksums.yaml",
        Files.readString(Path.of("app/examples/workflows/checksums.yaml")));
    NAMES.forEach(name -> home.write("in/" + name, name));
    dir = home.dir().resolve("in");
    // Made by the shell, as this JVM's locale may not allow the name.
    shell("echo x > \"$WORKER_HOME/in/$(printf '\\303\\251\\346\\227\\245')\"");
  }

  private void shell(String script) {
    ProcessHome.Result result = home.shell(script).finish();
    assertThat(result.code()).as("%s%s", result.out(), result.err()).isZero();
  }

  private void verify(String out, int files) {
    assertThat(home.lines(out)).hasSize(files).doesNotHaveDuplicates();
    shell("sha256sum --strict -c \"$WORKER_HOME/" + out + "\"");
  }

  @Test
  void oddNamesAreWrittenAsSha256sumReadsThem() {
    assertThat(home.expect(0, "check").err()).isEmpty();
    assertThat(home.expect(0, "run", "checksums", "dir=" + dir).out())
        .contains("8 checksums", home.dir().resolve("out/checksums-1.sha256").toString());
    verify("out/checksums-1.sha256", 8);
    assertThat(home.dir().resolve("out").toFile().list()).hasSize(1);
  }

  @Test
  void jobsAtOnceMayShareAnOutputInsideTheFolder() {
    home.write("in/sums", "from an earlier run");
    List<ProcessHome.Running> runs =
        Stream.generate(
                () -> home.start("run", "checksums", "dir=" + dir, "out=" + dir.resolve("sums")))
            .limit(2)
            .toList();
    runs.forEach(run -> assertThat(run.finish().code()).as(run.err()).isZero());
    verify("in/sums", 8);
  }

  @Test
  void everyScriptMayRunTwice() throws IOException {
    // As after a kill between a script's end and its checkpoint.
    home.write(
        "twice",
        "bash -euo pipefail \"$1\" && : > \"$WORKER_OUTPUT\" && bash -euo pipefail \"$1\"");
    String yaml = Files.readString(home.dir().resolve("workflows/checksums.yaml"));

    String doubled = yaml.replaceAll("(?m)^    run:", "    shell: sh twice\n    run:");
    assertThat(doubled).isNotEqualTo(yaml);
    home.write("workflows/checksums.yaml", doubled);
    home.expect(0, "run", "checksums", "dir=" + dir);
    verify("out/checksums-1.sha256", 8);
  }

  @Test
  void theJavaExampleCountsDown() throws IOException {
    home.write(
        "plugins/Countdown.java", Files.readString(Path.of("app/examples/plugins/Countdown.java")));
    assertThat(home.expect(0, "run", "countdown").out())
        .containsSubsequence("3...", "2...", "1...", "lift-off");
  }

  @Test
  void aKilledRunEndsRight() {
    IntStream.range(0, 200).forEach(n -> home.write("in/many/" + n, "" + n));
    ProcessHome.Running run = home.start("run", "checksums", "dir=" + dir);
    File lines = home.dir().resolve("out/.checksums-job-1/lines").toFile();
    home.until(() -> lines.isDirectory() && lines.list().length > 10);
    run.process().destroyForcibly();
    assertThat(run.finish().code()).isNotZero();
    home.expect(0, "run", "--job", 1);
    verify("out/checksums-1.sha256", 208);
  }

  @Test
  void anEmptyFolderGivesAnEmptyFileAndAMissingOneFailsAtOnce() throws IOException {
    home.expect(0, "run", "checksums", "dir=" + Files.createDirectory(home.dir().resolve("empty")));
    assertThat(home.dir().resolve("out/checksums-1.sha256")).isEmptyFile();
    assertThat(home.expect(1, "run", "checksums", "dir=" + dir.resolve("nowhere")).err())
        .contains("failed at step prepare", "nowhere is not a folder");
    assertThat(home.expect(1, "run", "checksums", "dir=" + dir, "out=" + dir).err())
        .contains("not a regular file");
  }
}
