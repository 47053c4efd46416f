package dev.stepworker.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.value.Json;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * A scratch home, and real {@code app/bin/worker} processes on it, in an environment as bare as
 * cron's. Use it as {@code @RegisterExtension final ProcessHome home = new ProcessHome();}.
 */
public final class ProcessHome implements BeforeEachCallback, AfterEachCallback {
  public static final Path LAUNCHER = Path.of("app/bin/worker").toAbsolutePath();

  private static boolean warm;

  /** A process that has ended. */
  public record Result(int code, String out, String err) {}

  /** A process that was started, with the files that take its output. */
  public record Running(Process process, Path outFile, Path errFile) {
    public String out() {
      return read(outFile);
    }

    public String err() {
      return read(errFile);
    }

    /** Sends a signal, such as {@code TERM} or {@code KILL}, to this process alone. */
    public void signal(String name) {
      Process kill =
          unchecked(
              () ->
                  new ProcessBuilder("/bin/sh", "-c", "kill -s " + name + " " + process.pid())
                      .start());
      assertThat(kill.onExit().join().exitValue()).as("kill -s " + name).isZero();
    }

    public Result finish() {
      assertThat(unchecked(() -> process.waitFor(3, TimeUnit.MINUTES)))
          .as("the process ends")
          .isTrue();
      return new Result(process.exitValue(), out(), err());
    }
  }

  private final Path scratch =
      unchecked(() -> Files.createTempDirectory("worker test ").toRealPath());
  private final Path dir = scratch.resolve("the home");
  private final Map<String, String> env = new HashMap<>();
  private final List<Process> started = new CopyOnWriteArrayList<>();

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    Files.createDirectory(dir);
    env.putAll(
        Map.of(
            "HOME",
            System.getProperty("user.home"),
            "PATH",
            "/usr/bin:/bin",
            "JAVA_HOME",
            System.getProperty("java.home"),
            "WORKER_HOME",
            dir.toString()));
    if (TestPostgres.IS_CHOSEN) {
      env.put("WORKER_DB", TestPostgres.freshDatabase());
    }
    if (!warm) {
      // The first start prepares the build, which no test should have to wait for.
      Running first =
          launch(
              builder -> builder.environment().put("PATH", System.getenv("PATH")),
              command("--version"));
      assertThat(first.finish().code()).as(first.err()).isZero();
      warm = true;
    }
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    for (Process process : started) {
      List<ProcessHandle> children = process.isAlive() ? process.descendants().toList() : List.of();
      process.destroyForcibly().onExit().join();
      children.forEach(ProcessHandle::destroyForcibly);
    }
    // A killed tick's script may still write here; it ends when its folder is gone.
    await()
        .ignoreExceptions()
        .pollDelay(Duration.ZERO)
        .untilAsserted(() -> PrivateFiles.delete(scratch));
  }

  public Path dir() {
    return dir;
  }

  /** The environment of the processes started from now on; change it freely. */
  public Map<String, String> env() {
    return env;
  }

  public Path write(String path, String content) {
    Path file = dir.resolve(path);
    unchecked(() -> Files.createDirectories(file.getParent()));
    return unchecked(() -> Files.writeString(file, content));
  }

  /** The lines of a file in the home; none if it is missing. */
  public List<String> lines(String path) {
    return Files.exists(dir.resolve(path)) ? read(dir.resolve(path)).lines().toList() : List.of();
  }

  /** Runs a command that must succeed. */
  public Result call(Object... args) {
    return expect(0, args);
  }

  /** Runs a command that must end with this exit code, and show no stack trace. */
  public Result expect(int code, Object... args) {
    return check(code, start(args));
  }

  /** As {@link #call}, with this text on standard input. */
  public Result callWithInput(String input, Object... args) {
    Path file = unchecked(() -> Files.writeString(Files.createTempFile(scratch, "in", ""), input));
    return check(0, launch(builder -> builder.redirectInput(file.toFile()), command(args)));
  }

  public Running start(Object... args) {
    return launch(builder -> {}, command(args));
  }

  /** Starts a shell script, in which {@code "$0"} is the launcher. */
  public Running shell(String script) {
    // As a file, since this JVM's locale may not let it pass other than ASCII in arguments.
    Path file =
        unchecked(() -> Files.writeString(Files.createTempFile(scratch, "script", ""), script));
    return launch(
        builder -> {}, List.of("/bin/sh", "-c", ". \"$1\"", LAUNCHER.toString(), file.toString()));
  }

  /** Runs a command with {@code --json}, and gives the object that it prints. */
  public Map<String, @Nullable Object> json(Object... args) {
    return Json.parseObject(
        call(Stream.concat(Stream.of(args), Stream.of("--json")).toArray()).out());
  }

  public long enqueue(Object... args) {
    return Long.parseLong(
        call(Stream.concat(Stream.of("enqueue"), Stream.of(args)).toArray()).out().strip());
  }

  public Result tick(Object... args) {
    return call(Stream.concat(Stream.of("run-next"), Stream.of(args)).toArray());
  }

  /** The job as {@code status ID --json} shows it. Whole numbers are longs. */
  public Map<String, @Nullable Object> job(long id) {
    return json("status", id);
  }

  /** Waits until the condition holds. */
  public void until(Callable<Boolean> condition) {
    await().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(20)).until(condition);
  }

  private static List<String> command(Object... args) {
    return Stream.concat(Stream.of(LAUNCHER), Stream.of(args)).map(Object::toString).toList();
  }

  private Running launch(Consumer<ProcessBuilder> change, List<String> command) {
    Path out = unchecked(() -> Files.createTempFile(scratch, "out", ""));
    Path err = unchecked(() -> Files.createTempFile(scratch, "err", ""));
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(new File("/"))
            .redirectInput(Redirect.from(new File("/dev/null")))
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().clear();
    builder.environment().putAll(env);
    change.accept(builder);
    Process process = unchecked(builder::start);
    started.add(process);
    return new Running(process, out, err);
  }

  private static Result check(int code, Running running) {
    Result result = running.finish();
    assertThat(result.code())
        .as("the exit code, after:%n%s%s", result.out(), result.err())
        .isEqualTo(code);
    assertThat(result.err()).as("no stack trace reaches the user").doesNotContain("\tat ");
    return result;
  }

  private static String read(Path file) {
    return new String(unchecked(() -> Files.readAllBytes(file)), UTF_8);
  }

  private static <T> T unchecked(Callable<T> action) {
    try {
      return action.call();
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }
}
