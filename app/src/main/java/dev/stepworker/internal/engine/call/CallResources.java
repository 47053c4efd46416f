package dev.stepworker.internal.engine.call;

import static java.util.Objects.requireNonNull;

import dev.stepworker.api.Body;
import dev.stepworker.api.Step;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.engine.checkpoint.StoreFailure;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.owner.OwnerRegistry;
import dev.stepworker.internal.rules.ReferenceResolver;
import dev.stepworker.internal.steps.ScriptStep;
import dev.stepworker.internal.value.AllSteps;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * What a call has to itself while it runs: a folder, connections, and its prepared script. They are
 * made when first needed, and a later call of the turn gets them as they are, which saves time.
 */
final class CallResources {
  private static final String TYPES = "types";

  private final OwnerRegistry registry;
  private final Path folder;
  private final Map<String, AutoCloseable> kept = new HashMap<>();
  private final Map<Step, CallResources> ofInnerSteps = new HashMap<>();
  private boolean folderMade;
  private @Nullable ScriptStep script;
  private @Nullable Step stepOfScript;

  CallResources(OwnerRegistry registry, Path folder) {
    this.registry = registry;
    this.folder = folder;
  }

  Path folder() throws IOException {
    if (!folderMade) {
      PrivateFiles.folder(folder);
      folderMade = true;
    }
    return folder;
  }

  ScriptStep script(Step step, Body.Script body) {
    if (script == null || !step.equals(stepOfScript)) {
      closeScripts();
      try {
        script = new ScriptStep(step, body, folder());
      } catch (IOException e) {
        throw new StoreFailure(OwnerRegistry.failure(e));
      }
      stepOfScript = step;
    }
    return script;
  }

  /**
   * The script of a step in a loop's {@code do}. Each has a folder of its own, so that it is
   * prepared once and not for each item. The folder lies beside this one, where recovery looks.
   */
  ScriptStep innerScript(Step loop, Step inner, Body.Script body) {
    CallResources own = ofInnerSteps.get(inner);
    if (own == null) {
      own = new CallResources(registry, Path.of(folder + "-do" + ofInnerSteps.size()));
      ofInnerSteps.put(inner, own);
    }
    return own.script != null ? own.script : own.script(AllSteps.withShellOf(loop, inner), body);
  }

  <T extends AutoCloseable> T keep(String key, Class<T> type, Callable<T> open) throws Exception {
    if (!kept.containsKey(key)) {
      kept.put(key, open.call());
    }
    return type.cast(requireNonNull(kept.get(key)));
  }

  /** It has a folder of its own, as a type's command runs while the script is being prepared. */
  ReferenceResolver resolver(EngineContext context, Definitions definitions) {
    return (ReferenceResolver)
        kept.computeIfAbsent(
            TYPES, key -> context.resolver(definitions, () -> PrivateFiles.folder(typesFolder())));
  }

  private Path typesFolder() {
    return Path.of(folder + "-types");
  }

  /** Ends the shells that wait for further calls. The scripts stay prepared. */
  void closeScripts() {
    ofInnerSteps.values().forEach(CallResources::closeScripts);
    if (script != null) {
      script.close();
    }
  }

  void close() {
    closeScripts();
    ofInnerSteps.values().forEach(CallResources::close);
    kept.forEach(
        (key, resource) -> {
          try {
            resource.close();
          } catch (Exception e) {
            LoggerFactory.getLogger(CallResources.class)
                .warn("job {}: closing {} failed", folder.getFileName(), key, e);
          }
        });
    if (kept.containsKey(TYPES)) {
      registry.remove(typesFolder());
    }
    if (folderMade) {
      registry.remove(folder);
    }
  }
}
