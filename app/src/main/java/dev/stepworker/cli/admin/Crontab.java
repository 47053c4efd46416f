package dev.stepworker.cli.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.WorkerException;
import dev.stepworker.cli.terminal.ProcessEnvironment;
import dev.stepworker.internal.value.Texts;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The user's crontab, through the {@code crontab} program. It is read and written as Latin-1, which
 * keeps every byte whatever the real encoding is.
 */
final class Crontab {
  /** The second wording is BusyBox's. */
  private static final Pattern NONE =
      Pattern.compile(
          "(crontab: )?no crontab for \\S+|crontab: can't open '[^'/]+': No such file or"
              + " directory");

  private record Answer(int code, String out, String err) {}

  private final ProcessEnvironment process;

  Crontab(ProcessEnvironment process) {
    this.process = process;
  }

  /** Throws unless the whole crontab was read, or there surely is none. */
  String read() throws IOException {
    Answer answer = run("-l", new File("/dev/null"));
    boolean none = answer.out().isEmpty() && NONE.matcher(answer.err()).matches();
    if (answer.code() != 0 && !none) {
      throw failure("cannot read your crontab, so it was left as it is", answer);
    }
    String listed = answer.out();
    if (!listed.contains("\\r") && !listed.contains("\\b")) {
      return listed;
    }
    // Debian lists a carriage return or a backspace as these escapes. An editor gets the real
    // bytes.
    Answer raw = run("-e", new File("/dev/null"));
    if (raw.code() != 0 || !escaped(raw.out()).equals(escaped(listed))) {
      throw failure("cannot read your crontab exactly, so it was left as it is", raw);
    }
    return raw.out();
  }

  private static String escaped(String text) {
    return text.replace("\r", "\\r").replace("\b", "\\b");
  }

  void write(String content) throws IOException {
    // From a file, since a pipe would install half a crontab if this process died.
    Path file = Files.createTempFile("crontab", "");
    try {
      Answer answer =
          run("-", Files.writeString(file, content, StandardCharsets.ISO_8859_1).toFile());
      if (answer.code() != 0) {
        throw failure("the new crontab was refused", answer);
      }
    } finally {
      Files.delete(file);
    }
  }

  private Answer run(String argument, File input) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(program().toString(), argument).redirectInput(input);
    builder.environment().clear();
    builder.environment().putAll(process.env());
    builder.environment().putAll(Map.of("LC_ALL", "C", "VISUAL", "cat", "EDITOR", "cat"));
    // With this set, Debian's crontab lists a header that it would add again at each write.
    builder.environment().remove("CRONTAB_NOHEADER");
    Path err = Files.createTempFile("crontab", "");
    try {
      Process process = builder.redirectError(err.toFile()).start();
      String out = new String(process.getInputStream().readAllBytes(), StandardCharsets.ISO_8859_1);
      int code = process.onExit().join().exitValue();
      return new Answer(code, out, new String(Files.readAllBytes(err), UTF_8).strip());
    } finally {
      Files.delete(err);
    }
  }

  private Path program() {
    return Stream.of(requireNonNullElse(process.variable("PATH"), "/usr/bin:/bin").split(":"))
        .map(folder -> Path.of(folder, "crontab").toAbsolutePath())
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst()
        .orElseThrow(
            () ->
                new WorkerException(
                    "there is no crontab program on the PATH: install cron, or give another"
                        + " scheduler the command from 'worker cron print'"));
  }

  private static WorkerException failure(String what, Answer answer) {
    return new WorkerException(
        what
            + ": "
            + (answer.err().isEmpty()
                ? "crontab ended with exit code " + answer.code()
                : Texts.line(answer.err(), 500)));
  }
}
