package dev.stepworker.internal.home.plugin;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Action;
import dev.stepworker.api.Condition;
import dev.stepworker.api.EventType;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.Property;
import dev.stepworker.api.RecordType;
import dev.stepworker.api.Registry;
import dev.stepworker.api.RowAction;
import dev.stepworker.api.Rule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.RecordDefinition;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What one plugin registers, held back until it has finished. */
final class PluginRegistry implements Registry {
  /** Code of a plugin, which may throw anything. */
  interface Code {
    void run() throws Exception;
  }

  private final String file;
  private final @Nullable ClassLoader loader;
  private final Secrets secrets;
  private final List<PluginDefinition<?>> added = new ArrayList<>();

  PluginRegistry(String file, @Nullable ClassLoader loader, Secrets secrets) {
    this.file = file;
    this.loader = loader;
    this.secrets = secrets;
  }

  @Override
  public void add(Workflow workflow) {
    added.add(new PluginDefinition<>(DefinitionKind.WORKFLOW, workflow, this));
  }

  @Override
  public void add(Action action) {
    added.add(new PluginDefinition<>(DefinitionKind.ACTION, action, this));
  }

  @Override
  public void add(EventType event) {
    added.add(new PluginDefinition<>(DefinitionKind.EVENT, event, this));
  }

  @Override
  public void add(Condition condition) {
    added.add(new PluginDefinition<>(DefinitionKind.CONDITION, condition, this));
  }

  @Override
  public void add(ObjectType<?> type) {
    added.add(new PluginDefinition<>(DefinitionKind.TYPE, TypeAddition.define(type, file), this));
  }

  @Override
  public void add(RecordType<?> type) {
    added.add(
        new PluginDefinition<>(DefinitionKind.RECORD, new RecordDefinition(type, file), this));
  }

  @Override
  public void add(RowAction action) {
    added.add(new PluginDefinition<>(DefinitionKind.ROW_ACTION, action, this));
  }

  @Override
  public <T> void addProperty(String type, Class<T> objectClass, Property<T> property) {
    added.add(
        new PluginDefinition<>(
            DefinitionKind.PROPERTY, TypeAddition.of(type, objectClass, property), this));
  }

  @Override
  public void lazyType(String name, Supplier<? extends ObjectType<?>> type) {
    added.add(
        new PluginDefinition<>(
            DefinitionKind.TYPE, name, () -> TypeAddition.define(type.get(), file), this));
  }

  @Override
  public void preset(Rule rule) {
    added.add(new PluginDefinition<>(DefinitionKind.RULE, rule, this));
  }

  @Override
  public void global(String name, Supplier<? extends @Nullable Object> value) {
    DefinitionKind.Global global =
        new DefinitionKind.Global(
            requireNonNull(name, "the name is null"),
            requireNonNull(value, "the supplier is null"));
    added.add(new PluginDefinition<>(DefinitionKind.GLOBAL, global, this));
  }

  @Override
  public void lazyAction(String name, Supplier<? extends Action> action) {
    added.add(new PluginDefinition<>(DefinitionKind.ACTION, name, action, this));
  }

  @Override
  public void lazyEvent(String name, Supplier<EventType> event) {
    added.add(new PluginDefinition<>(DefinitionKind.EVENT, name, event, this));
  }

  @Override
  public void lazyCondition(String name, Supplier<? extends Condition> condition) {
    added.add(new PluginDefinition<>(DefinitionKind.CONDITION, name, condition, this));
  }

  @Override
  public void lazyPreset(String name, Supplier<Rule> rule) {
    added.add(new PluginDefinition<>(DefinitionKind.RULE, name, rule, this));
  }

  List<PluginDefinition<?>> added() {
    return added;
  }

  String file() {
    return file;
  }

  /** Runs some of the plugin's code, and gives what it throws as a problem. */
  Optional<Problem> run(String failure, Code code) {
    Thread thread = Thread.currentThread();
    ClassLoader before = thread.getContextClassLoader();
    try {
      // Libraries find their own services and resources through this loader.
      thread.setContextClassLoader(loader);
      code.run();
      return Optional.empty();
    } catch (Throwable thrown) {
      Throwable cause = unwrap(thrown);
      return Optional.of(problem(line(cause), failure + ": " + Texts.cause(cause)));
    } finally {
      thread.setContextClassLoader(before);
    }
  }

  Problem problem(int line, String message) {
    return new ProblemCollector(file, secrets).problem(line, 1, message, false);
  }

  private static Throwable unwrap(Throwable thrown) {
    boolean wrapper =
        thrown instanceof InvocationTargetException
            || thrown instanceof ExceptionInInitializerError
            || thrown instanceof ServiceConfigurationError;
    Throwable cause = thrown.getCause();
    return wrapper && cause != null ? unwrap(cause) : thrown;
  }

  private int line(Throwable thrown) {
    for (StackTraceElement frame : thrown.getStackTrace()) {
      if ("plugin sources".equals(frame.getClassLoaderName())
          && file.endsWith("/" + frame.getFileName())) {
        return Math.max(1, frame.getLineNumber());
      }
    }
    return 1;
  }
}
