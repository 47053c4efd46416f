package dev.stepworker.internal.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.ObjectType;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.config.Settings;
import dev.stepworker.internal.config.TypeDefinition;
import dev.stepworker.internal.sources.Databases;
import dev.stepworker.internal.steps.Script;
import dev.stepworker.internal.store.postgres.PostgresUrl;
import dev.stepworker.internal.store.user.UserDatabase;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Json;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs the loads of types, and keeps their databases open. */
final class ObjectLoader implements AutoCloseable {
  private static final Duration LONGEST_COMMAND = Duration.ofSeconds(30);
  private static final int KEPT_ERROR_CHARS = 8192;

  private final Definitions definitions;
  private final Settings settings;
  private final Path home;
  private final Map<String, String> environment;
  private final Callable<Path> scratch;
  private final ReferenceResolver.RecordLoader records;
  private final Map<String, UserDatabase> databases = new HashMap<>();

  ObjectLoader(
      Definitions definitions,
      Settings settings,
      Path home,
      Map<String, String> environment,
      Callable<Path> scratch,
      ReferenceResolver.RecordLoader records) {
    this.records = records;
    this.definitions = definitions;
    this.settings = settings;
    this.home = home;
    this.environment = environment;
    this.scratch = scratch;
  }

  /** A plugin's object or a row; null if there is none. */
  @Nullable Object object(TypeDefinition.Load load, Object reference) throws Exception {
    Object result = run(load, reference);
    if (load instanceof TypeDefinition.Query && result instanceof List<?> rows) {
      return only(rows);
    }
    return result == null || load instanceof TypeDefinition.Code ? result : Json.object(result);
  }

  /** A query's rows, a command's JSON, or a loader's object. */
  @Nullable Object run(TypeDefinition.Load load, Object reference) throws Exception {
    if (load instanceof TypeDefinition.Query query) {
      return query(query, reference);
    }
    if (load instanceof TypeDefinition.Stored stored) {
      return reference instanceof Long id ? records.load(stored.type(), id).orElse(null) : null;
    }
    String text = reference.toString();
    if (load instanceof TypeDefinition.Command command) {
      return command(command.script(), text);
    }
    ObjectType<?> type = ((TypeDefinition.Code) load).type();
    ObjectType.Loader<?> byKey = byKey(type, text);
    return byKey == null
        ? type.loader().load(text)
        : byKey.load(text.substring(text.indexOf(':') + 1));
  }

  /** The loader of the key that a reference such as {@code email:ada@example.org} names. */
  static ObjectType.@Nullable Loader<?> byKey(ObjectType<?> type, String reference) {
    int colon = reference.indexOf(':');
    return colon < 0 ? null : type.keys().get(reference.substring(0, colon));
  }

  static @Nullable Object only(List<?> rows) {
    if (rows.size() > 1) {
      throw new BadInputException(
          "the query gives " + rows.size() + " rows: make it give one at most");
    }
    return rows.isEmpty() ? null : rows.get(0);
  }

  private Object query(TypeDefinition.Query query, Object reference) throws InterruptedException {
    UserDatabase database =
        databases.computeIfAbsent(
            query.database(),
            name -> Databases.open(name, settings, definitions, home, environment));
    // PostgreSQL gives text the column's type, but would not compare a text column with a number.
    boolean postgres =
        PostgresUrl.matches(requireNonNull(settings.databases().get(query.database())));
    Map<String, @Nullable Object> params = new HashMap<>();
    params.put("ref", postgres ? reference.toString() : reference);
    if (database.execute(query.sql(), params) instanceof List<?> rows) {
      return rows;
    }
    throw new BadInputException("the SQL is no query: write a SELECT");
  }

  private @Nullable Object command(String text, String reference) throws Exception {
    // A subfolder is used, since the scratch folder itself may hold the step's own script.
    Path folder = Files.createDirectories(scratch.call().resolve("load"));
    Path output = folder.resolve("output");
    Map<String, String> env = new HashMap<>(environment);
    env.put("REF", reference);
    AtomicReference<String> errors = new AtomicReference<>("");
    long start = System.nanoTime();
    try {
      Script script = new Script(text, null, folder);
      int code =
          script.run(
              home,
              env,
              output,
              said -> errors.accumulateAndGet(said, ObjectLoader::tail),
              () -> {
                checkSize(output);
                if (System.nanoTime() - start > LONGEST_COMMAND.toNanos()) {
                  throw new WorkerException(
                      "the command was stopped at the limit of "
                          + Durations.format(LONGEST_COMMAND));
                }
              });
      if (code != 0) {
        String all = requireNonNull(errors.get()).strip();
        String said = script.explain(code, all.substring(all.lastIndexOf('\n') + 1));
        throw new WorkerException(
            "the command ended with exit code " + code + (said.isEmpty() ? "" : ": " + said));
      }
      checkSize(output);
      String json = new String(Files.readAllBytes(output), UTF_8);
      return json.isBlank() ? null : Json.parse(json);
    } finally {
      Files.deleteIfExists(output);
    }
  }

  private static String tail(String before, String more) {
    String all = before + more;
    return all.substring(Math.max(0, all.length() - KEPT_ERROR_CHARS));
  }

  private static void checkSize(Path output) {
    if (output.toFile().length() > Json.MAX_DATA_BYTES) {
      throw new BadInputException("the command's output is over the limit of 4 MiB: print less");
    }
  }

  @Override
  public void close() {
    databases.values().forEach(UserDatabase::close);
    databases.clear();
  }
}
