package dev.stepworker.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The launcher as a package installs it. Its {@code date} reads a test's clock, and its {@code
 * java} only tells that it was started.
 */
final class InstalledLauncher {
  private static final int JAVA_STARTED = 99;

  final Map<String, String> env = new HashMap<>();
  List<String> shell = List.of("/bin/sh");

  /** The current folder. A shell knows it by this name, even if that is a link. */
  Path folder;

  private final Path dir;
  private final Clock clock;

  InstalledLauncher(Path dir, Clock clock) throws IOException {
    this.dir = dir;
    folder = dir;
    this.clock = clock;
    install("1.0");
    Files.writeString(
        Files.createDirectories(dir.resolve("jdk")).resolve("release"), "JAVA_VERSION=\"17\"\n");
    program("jdk/bin/java", "printf %s \"${WORKER_IDLE_KEY-}\"; exit " + JAVA_STARTED);
    program("path/date", "echo \"$NOW\"");
    env.put("PATH", dir.resolve("path") + ":/usr/bin:/bin");
    env.put("JAVA_HOME", dir.resolve("jdk").toString());
    // No jars are copied into a cache whose path has a colon.
    env.put("XDG_CACHE_HOME", "/no:cache");
  }

  void install(String release) throws IOException {
    Files.createDirectories(dir.resolve("bin"));
    Files.createDirectories(dir.resolve("lib").resolve(release));
    Files.writeString(
        dir.resolve("bin/worker"),
        Files.readString(ProcessHome.LAUNCHER).replace("release=''", "release='" + release + "'"));
  }

  private void program(String name, String text) throws IOException {
    Path file = dir.resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, "#!/bin/sh\n" + text + "\n");
    assertThat(file.toFile().setExecutable(true)).isTrue();
  }

  /** Gives the key with which Java was started, or nothing if the launcher did without it. */
  Optional<String> run(String... args) throws IOException {
    List<String> command = new ArrayList<>(shell);
    command.add(dir.resolve("bin/worker").toString());
    command.addAll(List.of(args));
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().clear();
    builder.environment().putAll(env);
    builder.environment().put("NOW", Long.toString(clock.instant().getEpochSecond()));
    builder.environment().put("PWD", folder.toString());
    Process process = builder.directory(folder.toFile()).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    int code = process.onExit().join().exitValue();
    if (code == JAVA_STARTED) {
      return Optional.of(output);
    }
    assertThat(code + output).as("the exit code and the output").isEqualTo("0");
    return Optional.empty();
  }
}
