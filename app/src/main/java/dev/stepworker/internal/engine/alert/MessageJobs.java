package dev.stepworker.internal.engine.alert;

import static java.util.Objects.requireNonNullElse;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.NewJob;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.AlertSettings;
import dev.stepworker.internal.config.AlertSettings.Channel;
import dev.stepworker.internal.config.MessageWorkflows;
import dev.stepworker.internal.engine.core.DefinitionResolver;
import dev.stepworker.internal.engine.core.EngineContext;
import dev.stepworker.internal.engine.core.EventPayload;
import dev.stepworker.internal.engine.enqueue.NewJobValidator;
import dev.stepworker.internal.engine.event.JobEvents;
import dev.stepworker.internal.store.Tx;
import dev.stepworker.internal.store.event.Origin;
import dev.stepworker.internal.store.job.JobInsert;
import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import dev.stepworker.internal.value.Masking;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.internal.value.Times;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Creates a job for each channel that is to get a message. That happens in the transaction of the
 * event, not when it is matched. So the message is made exactly once, holds all that it says before
 * its job can be pruned, and waits for no backlog of events. Thread-safe.
 */
public final class MessageJobs {
  private record Target(@Nullable Workflow workflow, AlertSettings settings) {}

  private final EngineContext context;
  private final Map<String, Target> targets = new ConcurrentHashMap<>();

  public MessageJobs(EngineContext context) {
    this.context = context;
  }

  /** Emits an event about a job, with its messages if {@code notify} asks for any. */
  public void emit(Tx tx, String event, JobRow job, Map<String, Object> fields) {
    add(tx, Alert.about(job, event, fields), JobEvents.emit(context, tx, event, job, fields));
  }

  /** The jobs of a sample for each channel of that workflow, or else of the home, by channel. */
  public Map<Channel, Long> addSamples(Tx tx, @Nullable String workflow) {
    Map<Channel, Long> ids = new LinkedHashMap<>();
    // Without its lock, a sample does not wait behind a message that is being retried.
    jobs(tx, new Alert(MessageWriter.SAMPLE, workflow, null, Map.of()), Origin.NONE)
        .forEach(
            (channel, job) ->
                ids.put(channel, tx.jobs().create(job.withLocks(List.of()), context.now())));
    return ids;
  }

  AlertSettings settingsOf(String workflow) {
    return target(workflow).settings();
  }

  /** Whether that event would send a message. It reads nothing from the database. */
  boolean isAskedFor(String event, @Nullable String workflow) {
    return target(workflow).settings().occasionOf(event).isPresent();
  }

  /** {@code eventId} is null if the event was emitted earlier. */
  void add(Tx tx, Alert alert, @Nullable Long eventId) {
    if (isAskedFor(alert.event(), alert.workflow())) {
      Origin origin = new Origin(alert.job() == null ? null : alert.job().id(), eventId, 0);
      jobs(tx, alert, origin).values().forEach(job -> tx.jobs().create(job, context.now()));
    }
  }

  private Map<Channel, JobInsert> jobs(Tx tx, Alert alert, Origin origin) {
    Target target = target(alert.workflow());
    Message message = MessageWriter.write(context, tx, alert, target.workflow());
    Map<String, @Nullable Object> fields = fields(alert);
    JobInsert.Provenance provenance =
        new JobInsert.Provenance(
            "notify",
            null,
            origin,
            new EventPayload(alert.event(), fields, Map.of()).write(),
            null);
    Map<Channel, JobInsert> jobs = new LinkedHashMap<>();
    for (Channel channel : target.settings().channels()) {
      Map<String, @Nullable Object> data = new LinkedHashMap<>();
      data.put(MessageWorkflows.ABOUT, requireNonNullElse(alert.workflow(), "(home)"));
      data.put(MessageWorkflows.SUBJECT, message.subject());
      if (channel == Channel.WEBHOOK) {
        data.put(MessageWorkflows.BODY, body(alert, message, fields));
      } else {
        data.put(MessageWorkflows.TEXT, message.text());
      }
      Workflow workflow = MessageWorkflows.of(channel, target.workflow(), context.settings());
      jobs.put(
          channel,
          NewJobValidator.of(context, workflow, NewJob.of(workflow.name()), data, "notify")
              .born(provenance));
    }
    return jobs;
  }

  /** The event's fields, but not the job's data, which may be large or confidential. */
  private Map<String, @Nullable Object> fields(Alert alert) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("workflow", alert.workflow());
    JobRow job = alert.job();
    if (job != null) {
      Map<String, @Nullable Object> facts = JobEvents.facts(job);
      facts.put("state", job.state().toString());
      facts.put(
          "seconds", job.worked() == null ? null : BigDecimal.valueOf(job.worked().toMillis(), 3));
      facts.put("scheduled_for", job.scheduledFor() == null ? null : Times.utc(job.scheduledFor()));
      fields.put("job", facts);
    }
    fields.putAll(alert.fields());
    return Json.object(
        Masking.apply(fields, text -> context.secrets().mask(Texts.withoutColours(text))));
  }

  private Map<String, @Nullable Object> body(
      Alert alert, Message message, Map<String, @Nullable Object> fields) {
    Map<String, @Nullable Object> body = new LinkedHashMap<>();
    body.put("text", ChatText.of(message));
    // Otherwise Slack would fetch the links in a job's text.
    body.put("unfurl_links", false);
    body.put("unfurl_media", false);
    body.put("event", alert.event());
    body.putAll(fields);
    body.put("subject", message.subject());
    body.put("host", context.secrets().mask(context.settings().host()));
    body.put("log", message.log());
    body.put("commands", List.copyOf(message.commands().values()));
    body.put("url", message.link());
    return body;
  }

  private Target target(@Nullable String name) {
    String key = requireNonNullElse(name, "");
    Target known = targets.get(key);
    if (known == null) {
      Workflow workflow = name == null ? null : definition(name);
      known = new Target(workflow, AlertSettings.of(workflow, context.settings()));
      targets.put(key, known);
    }
    return known;
  }

  /**
   * Null for a rule's jobs and for a workflow that is broken or gone, so that the settings apply.
   */
  private @Nullable Workflow definition(String name) {
    try {
      return DefinitionResolver.isOfRule(name) ? null : context.definitions().workflow(name);
    } catch (BadInputException e) {
      return null;
    }
  }
}
