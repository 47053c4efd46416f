package dev.stepworker.internal.home;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Action;
import dev.stepworker.api.Field;
import dev.stepworker.api.Plugin;
import dev.stepworker.api.Registry;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.actions.BuiltIn;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What plugins registered, and what went wrong. Filled by one thread, and then only read. */
final class Catalog {
  /** A workflow, and its plugin's file; empty for a plugin that the application gave. */
  record Entry(Workflow workflow, String file) {
    String origin() {
      return Catalog.origin(file);
    }
  }

  /** An action, and its plugin's file. */
  record ActionEntry(Action action, String file) {}

  /** What one plugin registers, held back until it has finished. */
  private static final class Additions implements Registry {
    final List<Workflow> workflows = new ArrayList<>();
    final List<Action> actions = new ArrayList<>();

    @Override
    public void add(Workflow workflow) {
      workflows.add(requireNonNull(workflow, "the workflow is null"));
    }

    @Override
    public void add(Action action) {
      // A description that is unusable fails its plugin here, not each workflow that uses it.
      Step.uses(StepReader.STAND_IN, requireNonNull(action, "the action is null").name(), Map.of());
      requireNonNull(action.parameters(), "parameters() gives null").forEach(Field::name);
      requireNonNull(action.result(), "result() gives null");
      actions.add(action);
    }
  }

  private final Secrets secrets;
  private final Map<String, Entry> workflows = new TreeMap<>();
  private final Map<String, ActionEntry> actions = new TreeMap<>();
  private final Set<Problem> problems = new LinkedHashSet<>();

  Catalog(Secrets secrets) {
    this.secrets = secrets;
  }

  Catalog copy() {
    Catalog copy = new Catalog(secrets);
    copy.workflows.putAll(workflows);
    copy.actions.putAll(actions);
    copy.problems.addAll(problems);
    return copy;
  }

  Map<String, Entry> workflows() {
    return workflows;
  }

  Map<String, ActionEntry> actions() {
    return actions;
  }

  List<Problem> problems() {
    return List.copyOf(problems);
  }

  void report(List<Problem> found) {
    problems.addAll(found);
  }

  /** Takes all that the plugin registers; or, if it throws, nothing, and gives false. */
  boolean register(String file, @Nullable ClassLoader loader, Plugin plugin) {
    Additions added = new Additions();
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    try {
      // Libraries find their own services and resources through this loader.
      thread.setContextClassLoader(loader);
      plugin.register(added);
    } catch (Throwable thrown) {
      Throwable cause = unwrap(thrown);
      report(file, line(cause, file), "the plugin failed to register: " + Texts.cause(cause));
      return false;
    } finally {
      thread.setContextClassLoader(before);
    }
    added.actions.forEach(action -> add(file, action));
    for (Workflow workflow : added.workflows) {
      Entry first = workflows.putIfAbsent(workflow.name(), new Entry(workflow, file));
      if (first != null) {
        report(
            file,
            1,
            "workflow '"
                + workflow.name()
                + "' is already defined by "
                + first.origin()
                + ", which is used: rename one");
      }
    }
    return true;
  }

  private void add(String file, Action action) {
    String name = action.name();
    if (BuiltIn.named(name).isPresent()) {
      report(file, 1, "action '" + name + "' is built in, and that one is used: rename yours");
      return;
    }
    ActionEntry first = actions.putIfAbsent(name, new ActionEntry(action, file));
    if (first != null) {
      report(
          file,
          1,
          "action '"
              + name
              + "' is already defined by "
              + origin(first.file())
              + ", which is used: rename one");
    }
  }

  private static String origin(String file) {
    return file.isEmpty() ? "the application" : file;
  }

  private void report(String file, int line, String message) {
    problems.add(new Report(file, secrets).problem(line, 1, message, false));
  }

  private static Throwable unwrap(Throwable thrown) {
    boolean wrapper =
        thrown instanceof InvocationTargetException
            || thrown instanceof ExceptionInInitializerError
            || thrown instanceof ServiceConfigurationError;
    Throwable cause = thrown.getCause();
    return wrapper && cause != null ? unwrap(cause) : thrown;
  }

  private static int line(Throwable thrown, String file) {
    for (StackTraceElement frame : thrown.getStackTrace()) {
      if ("plugin sources".equals(frame.getClassLoaderName())
          && file.endsWith("/" + frame.getFileName())) {
        return Math.max(1, frame.getLineNumber());
      }
    }
    return 1;
  }
}
