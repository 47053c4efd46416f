package dev.stepworker.faults;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.stepworker.Worker;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Plugin;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.JobView;
import dev.stepworker.model.LogPage;
import dev.stepworker.support.ProcessHome;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** Faults hit real processes. Setting up and looking on is done in this one, which is quicker. */
@Execution(ExecutionMode.CONCURRENT)
abstract class FaultTestBase {
  /** Script that waits for {@link #release}, and never outlives the test's home. */
  static final String HOLD = "while [ ! -e go ] && [ -d \"$WORKER_HOME\" ]; do sleep 0.1; done";

  /** Script that notes it if any process of an earlier call is still there. */
  static final String ALONE = "exec 9>>alone; flock -n 9 || echo overlap >> trace";

  @RegisterExtension final ProcessHome home = new ProcessHome();

  private @Nullable Worker worker;

  @AfterEach
  void closeWorker() {
    if (worker != null) {
      worker.close();
      worker = null;
    }
  }

  Worker worker() {
    if (worker == null) {
      worker = Worker.builder(home.dir()).database(home.env().getOrDefault("WORKER_DB", "")).open();
    }
    return worker;
  }

  /** Defines a workflow of instant steps, named s1, s2 and so on. */
  void scripts(String workflow, String... scripts) {
    List<Map<String, String>> steps = new ArrayList<>();
    for (String script : scripts) {
      steps.add(Map.of("name", "s" + (steps.size() + 1), "run", script));
    }
    home.write("workflows/" + workflow + ".yaml", Json.write(Map.of("steps", steps)));
  }

  /** Puts a plugin that has no nested classes into the home, as a jar. */
  void install(Class<? extends Plugin> plugin) throws IOException {
    String entry = plugin.getName().replace('.', '/') + ".class";
    Path file = home.write("plugins/test.jar", "");
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(file));
        InputStream code = requireNonNull(plugin.getResourceAsStream("/" + entry))) {
      jar.putNextEntry(new JarEntry(entry));
      code.transferTo(jar);
      jar.putNextEntry(new JarEntry("META-INF/services/" + Plugin.class.getName()));
      jar.write(plugin.getName().getBytes(UTF_8));
    }
  }

  long enqueue(String workflow) {
    return worker().enqueue(NewJob.of(workflow));
  }

  JobView job(long id) {
    return worker().job(id);
  }

  /** Such as "pending s2", or "done". */
  String position(long id) {
    JobView job = job(id);
    return job.step() == null ? job.state().toString() : job.state() + " " + job.step();
  }

  String log(long id) {
    StringBuilder text = new StringBuilder();
    for (LogPage page = worker().log(id, 0);
        !page.text().isEmpty();
        page = worker().log(id, page.next())) {
      text.append(page.text());
    }
    return text.toString();
  }

  List<String> trace() {
    return home.lines("trace");
  }

  /** Starts a tick, and waits until a step has added this line to the trace. */
  ProcessHome.Running tickUntil(String line, Object... options) {
    ProcessHome.Running tick =
        home.start(Stream.concat(Stream.of("run-next"), Stream.of(options)).toArray());
    awaitTrace(line);
    return tick;
  }

  void awaitTrace(String line) {
    home.until(() -> trace().contains(line));
  }

  void release() {
    home.write("go", "");
  }

  static void kill(ProcessHome.Running running) {
    running.process().destroyForcibly();
    running.finish();
  }

  /** Whether a process is left of a script that began with {@link #ALONE}. */
  boolean scriptLives() {
    return home.shell("flock -n \"$WORKER_HOME/alone\" true").finish().code() != 0;
  }

  void awaitScriptsEnd() {
    assertThat(home.shell("flock -w 60 \"$WORKER_HOME/alone\" true").finish().code()).isZero();
  }

  /** Script that holds until KILL, and notes "held" once it is under way. */
  static String deaf() {
    return "trap '' TERM INT HUP PIPE; echo held >> trace; " + HOLD;
  }
}
