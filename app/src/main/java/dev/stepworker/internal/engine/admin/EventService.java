package dev.stepworker.internal.engine.admin;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.EventType;
import dev.stepworker.api.NewEvent;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.WorkerException;
import dev.stepworker.internal.config.RuleEntry;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.enqueue.BulkImport;
import dev.stepworker.internal.engine.enqueue.Enqueuer;
import dev.stepworker.internal.engine.event.EventEmitter;
import dev.stepworker.internal.engine.match.RuleEvaluator;
import dev.stepworker.internal.engine.match.RuleResultWriter;
import dev.stepworker.internal.engine.owner.ClaimOwner;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.bulk.BulkInserts;
import dev.stepworker.internal.store.event.EventLog;
import dev.stepworker.internal.store.event.EventRow;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.joined.JoinedWrites;
import dev.stepworker.internal.value.Json;
import dev.stepworker.model.EventView;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.model.SubmitResult;
import java.io.InputStream;
import java.sql.Connection;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Emitting, showing and replaying events. */
public final class EventService {
  private final EngineContext context;
  private final Enqueuer enqueuer;

  public EventService(EngineContext context, Enqueuer enqueuer) {
    this.context = context;
    this.enqueuer = enqueuer;
  }

  public EventType type(String name) {
    return context.definitions().rules().event(name);
  }

  private EventLog.Emission check(NewEvent event) {
    return EventEmitter.check(context, event, context.directory(), enqueuer.origin());
  }

  /** Stores the event in an application's own transaction. */
  public long emit(Connection connection, NewEvent event) {
    EventLog.Emission emission = check(event);
    return context
        .store()
        .join(
            connection,
            writes -> {
              Instant now = context.now();
              return writes.emit(emission, now, EventEmitter.keptSince(context, now));
            });
  }

  public SubmitResult submit(NewEvent event) {
    EventLog.Emission emission = check(event);
    return context
        .store()
        .write(
            tx -> {
              tx.announceWork();
              JoinedWrites.awaitKey(tx.longWrites(), emission);
              return EventEmitter.submit(context, tx, emission);
            });
  }

  public void emitRows(
      NewEvent template,
      InputStream rows,
      String source,
      LongConsumer ids,
      Consumer<String> warnings) {
    EventType type = EventEmitter.type(context, template);
    if (template.key().isPresent()) {
      throw new BadInputException(
          "a key stands for one event, so it cannot go with a file of many");
    }
    NewJob values = NewJob.of("").with(template.data()).format(template.format());
    for (Map.Entry<String, String> text : template.texts().entrySet()) {
      values = values.withText(text.getKey(), text.getValue());
    }
    String globals = EventEmitter.globals(context);
    Origin origin = enqueuer.origin();
    new BulkImport(context, source, "event", warnings)
        .run(
            values,
            type.fields(),
            rows,
            fields -> EventEmitter.json(type, fields),
            (tx, lines) ->
                tx.bulk()
                    .events(
                        lines.map(line -> new BulkInserts.EventValues(type.name(), line)),
                        globals,
                        origin,
                        context.now()))
        .forEach(ids);
  }

  public List<EventView> recent(@Nullable String name, int limit) {
    if (limit < 0) {
      throw new BadInputException("the limit must not be negative");
    }
    return context.store().read(tx -> tx.events().newest(name, limit)).stream()
        .map(EventService::view)
        .toList();
  }

  public EventView event(long id) {
    return view(context.store().read(tx -> find(tx, id)));
  }

  public Map<Long, List<Long>> takenBy(List<Long> ids) {
    return context.store().read(tx -> tx.waits().users(Set.copyOf(ids)));
  }

  public List<RuleVerdict> replay(long id, @Nullable String only) {
    EventRow row = context.store().read(tx -> find(tx, id));
    if (row.matchedAt() == null) {
      throw new WorkerException(
          "event " + id + " has not been matched yet: the next tick does that");
    }
    DefinitionResolver definitionResolver = new DefinitionResolver(context, context.definitions());
    List<RuleEntry> rules =
        definitionResolver.activeFor(row.name()).stream()
            .filter(rule -> only == null || rule.name().equals(only))
            .toList();
    if (only != null && rules.isEmpty()) {
      throw new BadInputException(
          definitionResolver.isEnabled(definitionResolver.entry(only))
              ? "rule '" + only + "' does not listen to " + row.name()
              : "rule '" + only + "' is off; first: worker rules enable " + only);
    }
    List<RuleEvaluator.Judgement> judged;
    try (ClaimOwner owner = context.registry().newOwner();
        RuleEvaluator evaluator = new RuleEvaluator(context, definitionResolver, owner)) {
      EventPayload event = EventPayload.of(row);
      judged = rules.stream().map(rule -> evaluator.judge(rule, row, event, null)).toList();
    }
    Set<String> names = rules.stream().map(RuleEntry::name).collect(Collectors.toSet());
    return context
        .store()
        .write(
            tx -> {
              EventRow current = find(tx, id);
              names.forEach(rule -> tx.ruleFailures().remove(id, rule));
              String verdicts = new RuleResultWriter(context, tx).store(current, judged, 0);
              tx.events().setVerdicts(id, verdicts);
              return RuleResultWriter.read(verdicts).stream()
                  .filter(verdict -> names.contains(verdict.rule()))
                  .toList();
            });
  }

  private static EventRow find(Tx tx, long id) {
    return tx.events()
        .find(id)
        .orElseThrow(
            () ->
                new BadInputException(
                    "there is no event " + id + ": 'worker events' lists those that are kept"));
  }

  private static EventView view(EventRow row) {
    Map<String, @Nullable Object> fields;
    try {
      fields = Json.parseWrapped(row.fields());
    } catch (BadInputException e) {
      // One damaged event must not break the list. Its rules' verdicts report the damage.
      fields = Map.of();
    }
    return new EventView(
        row.id(),
        row.name(),
        fields,
        row.createdAt(),
        row.matchedAt(),
        row.origin().job(),
        RuleResultWriter.read(row.verdicts()));
  }
}
