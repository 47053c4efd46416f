package dev.stepworker.internal.home.write;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Body;
import dev.stepworker.api.FileFormat;
import dev.stepworker.api.Guard;
import dev.stepworker.api.Retry;
import dev.stepworker.api.Source;
import dev.stepworker.api.Step;
import dev.stepworker.internal.home.load.StandIn;
import dev.stepworker.internal.value.Durations;
import dev.stepworker.internal.value.Spellings;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A rule's step as the keys that {@code StepReader} reads, without those at their defaults. */
final class StepWriter {
  private final Step step;
  private final Map<String, Object> keys = new LinkedHashMap<>();

  private StepWriter(Step step) {
    this.step = step;
  }

  /** Throws {@link BadInputException} if a part of the step is Java code. */
  static Map<String, Object> keys(Step step, int position) {
    StepWriter writer = new StepWriter(step);
    Map<String, Object> body = writer.body();
    Object kind = body.getOrDefault("uses", body.keySet().iterator().next());
    writer.unless("name", step.name(), kind + "-" + position);
    return writer.allButName();
  }

  private Map<String, Object> allButName() {
    step.when().ifPresent(guard -> guard("if", guard));
    loop();
    keys.putAll(body());
    options();
    step.undo().ifPresent(undo -> keys.put("undo", undoKeys(undo)));
    return keys;
  }

  /** In YAML an undo is named after its step. */
  private static Map<String, Object> undoKeys(Step undo) {
    Map<String, Object> keys = new StepWriter(undo).allButName();
    keys.remove("renamed-from");
    return keys;
  }

  private static Map<String, Object> innerKeys(Step inner) {
    StepWriter writer = new StepWriter(inner);
    writer.keys.put("name", inner.name());
    return writer.allButName();
  }

  static Map<String, Object> uses(String name, Map<String, @Nullable Object> with) {
    return named("uses", name, with);
  }

  private static Map<String, Object> named(
      String key, String name, Map<String, @Nullable Object> with) {
    Map<String, Object> keys = new LinkedHashMap<>(Map.of(key, name));
    if (!with.isEmpty()) {
      keys.put("with", with);
    }
    return keys;
  }

  static Object oneOrMore(List<String> values) {
    return values.size() == 1 ? values.get(0) : values;
  }

  private Map<String, Object> body() {
    if (step.body() instanceof Body.Script script) {
      return Map.of("run", script.text());
    } else if (step.body() instanceof Body.Sleep sleep) {
      return Map.of("sleep", sleep.duration());
    } else if (step.body() instanceof Body.Uses uses) {
      return uses(uses.action(), uses.with());
    } else if (step.body() instanceof Body.WaitFor wait) {
      Map<String, Object> wanted = new LinkedHashMap<>(Map.of("event", wait.event()));
      Optional.ofNullable(wait.condition()).ifPresent(cel -> wanted.put("if", cel));
      Optional.ofNullable(wait.timeout())
          .ifPresent(time -> wanted.put("timeout", Durations.format(time)));
      if (!step.hasTimeout()) {
        wanted.put("timeout", "none");
      }
      return Map.of("wait-for", wanted);
    } else if (step.body() instanceof Body.Approve approval) {
      Map<String, Object> question = new LinkedHashMap<>(Map.of("prompt", approval.prompt()));
      if (!approval.fields().isEmpty()) {
        question.put("fields", FieldWriter.keys(approval.fields()));
      }
      Optional.ofNullable(approval.timeout())
          .ifPresent(time -> question.put("timeout", Durations.format(time)));
      return Map.of("approve", question);
    } else if (step.body() instanceof Body.Child child) {
      return named("workflow", child.workflow(), child.with());
    } else if (step.body() instanceof Body.Steps inner) {
      return Map.of("do", inner.steps().stream().map(StepWriter::innerKeys).toList());
    }
    throw code("body", "make it an action");
  }

  private void loop() {
    step.source().ifPresent(source -> keys.put("for-each", source(source)));
    step.filter().ifPresent(guard -> guard("filter", guard));
    unless("parallel", step.isOnAllCores() ? "cores" : step.parallel(), 1);
    step.collect().ifPresent(name -> keys.put("collect", name));
    step.repeatWhile().ifPresent(guard -> guard("while", guard));
    if (step.cleanup().isPresent()) {
      throw code("cleanup", "make it a step of its own");
    }
  }

  private void options() {
    Step plain = Step.script(step.name(), StandIn.NAME);
    boolean alwaysLong =
        Stream.of("for-each", "while", "sleep", "wait-for", "approve", "workflow")
            .anyMatch(keys::containsKey);
    step.saveAs().ifPresent(name -> keys.put("save-as", name));
    unless("long", step.isLong(), alwaysLong);
    unless("batch", step.batch(), plain.batch());
    unless("on-error", step.onError().name().toLowerCase(Locale.ROOT), "stop");
    step.maxFailed().ifPresent(items -> keys.put("max-failed", items));
    step.maxFailedPercent()
        .map(percent -> BigDecimal.valueOf(percent).stripTrailingZeros().toPlainString())
        .ifPresent(percent -> keys.put("max-failed", percent + "%"));
    unless("retry-items", step.retryItems(), false);
    unless("exit-codes", exitCodes(step), exitCodes(plain));
    step.poll().ifPresent(time -> keys.put("poll", Durations.format(time)));
    step.retry().ifPresent(retry -> keys.put("retry", retry(retry)));
    step.giveUpAfter().ifPresent(time -> keys.put("give-up-after", Durations.format(time)));
    if (!keys.containsKey("wait-for") && !keys.containsKey("approve")) {
      Duration usual = (step.isLong() ? plain.asLong() : plain).timeout();
      unless(
          "timeout",
          step.hasTimeout() ? Durations.format(step.timeout()) : "none",
          Durations.format(usual));
    }
    step.rate()
        .ifPresent(rate -> keys.put("rate", rate.calls() + "/" + Durations.format(rate.period())));
    unless("breaker", step.breaker(), plain.breaker());
    unless("env", step.env(), Map.of());
    step.dir().ifPresent(dir -> keys.put("dir", dir));
    step.shell().ifPresent(shell -> keys.put("shell", shell));
    unless("renamed-from", oneOrMore(step.renamedFrom()), List.of());
  }

  private static Map<String, Object> exitCodes(Step step) {
    Map<String, Object> codes = new LinkedHashMap<>();
    codes.put("done", List.copyOf(step.doneExitCodes()));
    if (!step.failExitCodes().isEmpty()) {
      codes.put("fail", List.copyOf(step.failExitCodes()));
    }
    return codes;
  }

  private static Map<String, Object> retry(Retry retry) {
    Map<String, Object> policy = new LinkedHashMap<>();
    policy.put("max-attempts", retry.maxAttempts());
    policy.put("delay", Durations.format(retry.delay()));
    if (!retry.maxDelay().equals(Retry.defaults().delay(retry.delay()).maxDelay())) {
      policy.put("max-delay", Durations.format(retry.maxDelay()));
    }
    return policy;
  }

  private Map<String, Object> source(Source source) {
    Map<String, Object> parts = new LinkedHashMap<>();
    if (source instanceof Source.FilesIn files) {
      parts.put("files", files.dir());
      parts.put("glob", files.glob());
    } else if (source instanceof Source.Lines lines) {
      file(parts, "lines", lines.file(), lines.format());
    } else if (source instanceof Source.Jsonl jsonl) {
      file(parts, "jsonl", jsonl.file(), jsonl.format());
    } else if (source instanceof Source.Csv csv) {
      file(parts, "csv", csv.file(), csv.format());
      csv.format().separator().ifPresent(mark -> parts.put("separator", mark.toString()));
      csv.format().headerRow().ifPresent(row -> parts.put("header-row", row));
    } else if (source instanceof Source.Command command) {
      parts.put("command", command.script());
    } else if (source instanceof Source.Elements elements) {
      parts.put("list", elements.listOrExpression());
    } else if (source instanceof Source.Range range) {
      parts.put("range", bounds(range));
    } else if (source instanceof Source.Stored stored) {
      parts.put("records", stored.type());
      if (!stored.where().isEmpty()) {
        parts.put("where", stored.where());
      }
    } else if (source instanceof Source.Query query) {
      parts.put("sql", query.query());
      parts.put("database", query.database());
      parts.put("key", oneOrMore(query.key()));
      if (!query.params().isEmpty()) {
        parts.put("params", query.params());
      }
    } else {
      throw code("source", "use one of the built-in sources");
    }
    return parts;
  }

  private static Map<String, Object> bounds(Source.Range range) {
    Map<String, Object> bounds = new LinkedHashMap<>();
    bounds.put("from", Spellings.reference(range.from()));
    bounds.put("to", Spellings.reference(range.to()));
    if (!range.by().equals("1")) {
      bounds.put("by", Spellings.reference(range.by()));
    }
    return bounds;
  }

  private static void file(Map<String, Object> parts, String kind, String file, FileFormat format) {
    parts.put(kind, file);
    format.encoding().ifPresent(charset -> parts.put("encoding", charset.name()));
  }

  private void guard(String key, Guard guard) {
    if (!(guard instanceof Guard.Cel cel)) {
      throw code("'" + key + "'", "make it an expression");
    }
    keys.put(key, cel.expression());
  }

  private void unless(String key, Object value, Object usual) {
    if (!value.equals(usual)) {
      keys.put(key, value);
    }
  }

  private BadInputException code(String part, String fix) {
    return new BadInputException(
        "the "
            + part
            + " of step '"
            + step.name()
            + "' is Java code, which YAML cannot hold: "
            + fix);
  }
}
