package dev.stepworker.cli.command;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.Worker;
import dev.stepworker.api.BadInputException;
import dev.stepworker.cli.log.LogFile;
import dev.stepworker.cli.terminal.Output;
import dev.stepworker.cli.terminal.ProcessEnvironment;
import dev.stepworker.cli.terminal.Screen;
import dev.stepworker.cli.terminal.TerminalText;
import dev.stepworker.internal.value.Texts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import org.jspecify.annotations.Nullable;

/** One command's home, worker and streams. */
public final class CommandSession implements AutoCloseable {
  /**
   * Finds a suggested {@code worker} command in a message. It requires the words that the worker
   * puts before its suggestions, so that the output of a user's script is not rewritten.
   */
  private static final String COMMAND_IN_A_MESSAGE =
      "(?<=(see|first|again|fix|or|until|with|hold it|clean-up|unfinished|give it up|them out"
          + "|the start|the same|from there): |')worker (?=[a-z])(?![^']*--db )";

  private final ProcessEnvironment process;
  private final @Nullable String homeOption;
  private final @Nullable String databaseOption;
  private volatile @Nullable Worker worker;
  private final List<Worker> allOpen = new CopyOnWriteArrayList<>();
  private boolean keepOpen;

  public CommandSession(
      ProcessEnvironment process, @Nullable String homeOption, @Nullable String databaseOption) {
    this.process = process;
    this.homeOption = homeOption;
    this.databaseOption = databaseOption;
  }

  public ProcessEnvironment process() {
    return process;
  }

  public Output out() {
    return process.out();
  }

  public Output err() {
    return process.err();
  }

  public Screen screen() {
    return new Screen(process);
  }

  public Path home() {
    String named =
        homeOption != null ? given("--home", homeOption) : process.variable("WORKER_HOME");
    return path(requireNonNullElse(named, "~/.worker"));
  }

  /**
   * Expands a leading tilde too, since neither a crontab's variables nor {@code --home=~/x} get
   * that from a shell.
   */
  public Path path(String typed) {
    boolean tilde = typed.equals("~") || typed.startsWith("~/");
    String user = requireNonNullElse(process.variable("HOME"), System.getProperty("user.home"));
    return Path.of(tilde ? user + typed.substring(1) : typed).toAbsolutePath();
  }

  /** Opens the worker on first use. */
  public Worker worker() {
    return open(builder -> {});
  }

  /** The worker for a command that makes jobs or events, which a job's script may have started. */
  public Worker workerWithCause() {
    return open(builder -> Optional.ofNullable(callingJob()).ifPresent(builder::causedBy));
  }

  /** The worker for the page, whose users know nothing of the folder that it was started in. */
  public Worker pageWorker() {
    return open(builder -> builder.invoker("page").directory(home()));
  }

  private Worker open(Consumer<Worker.Builder> choices) {
    Worker opened = worker;
    if (opened == null) {
      opened = openNew(choices);
      worker = opened;
    }
    return opened;
  }

  /** Opens one more worker, which reads the settings and secrets as they are now. */
  public Worker anotherWorker() {
    return openNew(builder -> {});
  }

  private Worker openNew(Consumer<Worker.Builder> choices) {
    LogFile.use(home(), this::mask);
    Worker.Builder builder = Worker.builder(home());
    choices.accept(builder);
    String database = database();
    Worker opened = (database == null ? builder : builder.database(database)).open();
    allOpen.add(opened);
    return opened;
  }

  /** Closes a worker from {@link #anotherWorker} before the session ends. */
  public void close(Worker another) {
    another.close();
    allOpen.remove(another);
  }

  /** The worker, which a signal to end now stops at the next checkpoint. */
  public Worker stoppableWorker(Runnable onSignal) {
    Worker opened = worker();
    process
        .onStop()
        .accept(
            () -> {
              // First, since the command may reach its end as soon as the worker is stopped.
              onSignal.run();
              opened.stop();
            });
    return opened;
  }

  /**
   * Keeps the worker open when the session closes, so that calls which still run keep their claims
   * until the process ends.
   */
  public void keepOpen() {
    keepOpen = true;
  }

  public void complain(String message) {
    err().line("worker: " + Texts.clean(onThisHome(mask(message)), 4096));
  }

  /** The message with each command in it as {@link #suggest} would give it. */
  public String onThisHome(String message) {
    return homeOption == null && databaseOption == null
        ? message
        : message.replaceAll(COMMAND_IN_A_MESSAGE, Matcher.quoteReplacement(suggest("")));
  }

  /** A command line for the user to type, on the same home and database. */
  public String suggest(String arguments) {
    return "worker "
        + (homeOption == null ? "" : "--home " + quote(homeOption) + " ")
        + (databaseOption == null
            ? ""
            : "--db " + (holdsPassword(databaseOption) ? "URL" : quote(databaseOption)) + " ")
        + arguments;
  }

  public static boolean holdsPassword(String database) {
    return database.matches("(?is).*(://[^/]*:.*@|(password|pwd) *=).*");
  }

  @Override
  public void close() {
    if (!keepOpen) {
      allOpen.forEach(Worker::close);
    }
  }

  /**
   * Returns the database from {@code --db} or {@code WORKER_DB}, which replaces the setting, or
   * null.
   */
  public @Nullable String database() {
    return databaseOption != null ? given("--db", databaseOption) : process.variable("WORKER_DB");
  }

  /**
   * Returns the job whose script started this command. It is null if that job belongs to another
   * home or database, since its id would mean nothing here.
   */
  private @Nullable Long callingJob() {
    String id = process.variable("WORKER_JOB_ID");
    String own = process.variable("WORKER_HOME");
    if (id == null
        || own == null
        || !id.matches("\\d{1,18}")
        || !Objects.equals(database(), process.variable("WORKER_DB"))) {
      return null;
    }
    try {
      return Files.isSameFile(home(), path(own)) ? Long.valueOf(id) : null;
    } catch (IOException e) {
      return null;
    }
  }

  public String mask(String text) {
    String masked = text;
    for (Worker opened : allOpen) {
      masked = opened.mask(masked);
    }
    return masked;
  }

  /**
   * Refuses an empty value, so that an unset shell variable does not select some other home or
   * database.
   */
  private static String given(String option, String value) {
    if (value.isEmpty()) {
      throw new BadInputException(option + " is empty: give it a value, or leave it out");
    }
    return value;
  }

  private static String quote(String word) {
    return word.matches("[\\w./:=@+-]+")
        ? word
        : "'" + TerminalText.safe(word).replace("'", "'\\''") + "'";
  }
}
