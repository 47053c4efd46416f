package dev.stepworker.internal.home.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.internal.config.PrivateFiles;
import dev.stepworker.internal.home.load.FolderSnapshot;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.Problem;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps the last compilation in one file, which is replaced in one move. Ticks that compile at once
 * each use their own result, and one that is killed leaves at most a temporary file.
 */
final class CompileCache {
  private static final String NAME = "plugins.json";

  private final Path folder;

  CompileCache(Path home) {
    folder = home.resolve("state/cache");
  }

  /** Empty if the cache is missing or damaged, or was made from other sources. */
  Optional<CompilationResult> read(String key) {
    try {
      String text = Files.readString(folder.resolve(NAME));
      String json = text.substring(text.indexOf('\n') + 1);
      if (!text.startsWith(header(key, json))) {
        return Optional.empty();
      }
      Map<String, @Nullable Object> cache = Json.parseObject(json);
      Map<String, CompilationResult.ClassFile> classes = new TreeMap<>();
      for (List<String> row : rows(cache.get("classes"))) {
        classes.put(row.get(0), new CompilationResult.ClassFile(row.get(1), row.get(2)));
      }
      List<Problem> problems = new ArrayList<>();
      for (List<String> row : rows(cache.get("problems"))) {
        problems.add(
            new Problem(
                row.get(0),
                Integer.parseInt(row.get(1)),
                Integer.parseInt(row.get(2)),
                row.get(3),
                false));
      }
      return Optional.of(new CompilationResult(classes, problems));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  void write(String key, CompilationResult compiled) {
    List<List<?>> classes = new ArrayList<>();
    compiled
        .classes()
        .forEach((name, file) -> classes.add(List.of(name, file.source(), file.base64())));
    List<List<?>> problems = new ArrayList<>();
    compiled
        .problems()
        .forEach(
            each -> problems.add(List.of(each.file(), each.line(), each.column(), each.message())));
    String json = Json.write(Map.of("classes", classes, "problems", problems));
    try {
      try (DirectoryStream<Path> drafts =
          Files.newDirectoryStream(PrivateFiles.folder(folder), NAME + ".*")) {
        for (Path draft : drafts) {
          Files.deleteIfExists(draft);
        }
      }
      PrivateFiles.replace(folder.resolve(NAME), (header(key, json) + json).getBytes(UTF_8));
    } catch (IOException e) {
      // The plugins work without a cache; the next process compiles them again.
      LoggerFactory.getLogger(CompileCache.class)
          .info("cannot cache the compiled plugins: {}", Texts.cause(e));
    }
  }

  private static String header(String key, String json) {
    return key + " " + FolderSnapshot.digest(json) + "\n";
  }

  private static List<List<String>> rows(@Nullable Object plain) {
    return ((List<?>) requireNonNull(plain))
        .stream().map(row -> ((List<?>) row).stream().map(Json::text).toList()).toList();
  }
}
