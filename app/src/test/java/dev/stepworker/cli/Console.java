package dev.stepworker.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.ProcessEnvironment;
import dev.stepworker.internal.value.Json;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Runs commands in this process, on one home. */
public final class Console {
  public record Result(int code, String out, String err) {}

  public final Map<String, String> env = new HashMap<>();
  public final ByteArrayOutputStream out = new ByteArrayOutputStream();
  public final Path home;
  OutputStream sink = out;
  public String input = "";
  public Runnable beforeInput = () -> {};
  public boolean interactive;
  public boolean terminal;
  public volatile Runnable stop;

  public Console(Path home) {
    this.home = home;
    env.putAll(Map.of("WORKER_HOME", home.toString(), "PATH", "/usr/bin:/bin", "COLUMNS", "80"));
  }

  public void write(String path, String content) throws IOException {
    Files.createDirectories(home.resolve(path).getParent());
    Files.writeString(home.resolve(path), content);
  }

  public Result run(String... args) {
    out.reset();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    InputStream in =
        new ByteArrayInputStream(input.getBytes(UTF_8)) {
          @Override
          public synchronized int read(byte[] into, int at, int most) {
            if (pos == 0) {
              beforeInput.run();
            }
            return super.read(into, at, most);
          }
        };
    int code =
        Cli.run(
            new ProcessEnvironment(
                env,
                in,
                interactive,
                new Output(sink, terminal),
                new Output(err, terminal),
                action -> stop = action),
            args);
    return new Result(code, out.toString(UTF_8), err.toString(UTF_8));
  }

  public Result expect(int code, String... args) {
    Result result = run(args);
    assertThat(result.code()).as("%s%s", result.out(), result.err()).isEqualTo(code);
    return result;
  }

  /** The output of a command that must succeed. */
  public String call(String... args) {
    return expect(0, args).out();
  }

  /** The message of a command that must be refused as wrong usage. */
  public String refusal(String... args) {
    Result result = expect(2, args);
    assertThat(result.out()).isEmpty();
    assertThat(result.err().lines()).hasSizeBetween(1, 2);
    return result.err();
  }

  public Map<String, Object> job(long id) {
    return Json.parseObject(call("status", Long.toString(id), "--json"));
  }
}
