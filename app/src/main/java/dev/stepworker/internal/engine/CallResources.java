package dev.stepworker.internal.engine;

import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.rules.Resolver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What a turn's calls have opened, which goes when the turn ends: a folder, connections. */
final class CallResources {
  private final ClaimOwner owner;
  private final long jobId;
  private final Map<String, AutoCloseable> kept = new HashMap<>();
  private @Nullable Path folder;

  CallResources(ClaimOwner owner, long jobId) {
    this.owner = owner;
    this.jobId = jobId;
  }

  Path folder() throws IOException {
    if (folder == null) {
      folder = PrivateFiles.folder(owner.registry().folderOf(owner.id(), jobId));
    }
    return folder;
  }

  <T extends AutoCloseable> T keep(String key, Class<T> type, Callable<T> open) throws Exception {
    if (!kept.containsKey(key)) {
      kept.put(key, open.call());
    }
    return type.cast(requireNonNull(kept.get(key)));
  }

  /**
   * With a folder of its own, as a type's command runs while the step's script is being prepared.
   */
  Resolver resolver(EngineContext context, Definitions definitions) {
    return (Resolver)
        kept.computeIfAbsent(
            "types",
            key -> context.resolver(definitions, () -> PrivateFiles.folder(typesFolder())));
  }

  private Path typesFolder() {
    return owner.folder().resolve(jobId + "-types");
  }

  void close() {
    kept.forEach(
        (key, resource) -> {
          try {
            resource.close();
          } catch (Exception e) {
            LoggerFactory.getLogger(CallResources.class)
                .warn("job {}: closing {} failed", jobId, key, e);
          }
        });
    if (kept.containsKey("types")) {
      owner.registry().remove(typesFolder());
    }
    kept.clear();
    if (folder != null) {
      owner.registry().remove(folder);
    }
    folder = null;
  }
}
