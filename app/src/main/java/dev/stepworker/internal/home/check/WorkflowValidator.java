package dev.stepworker.internal.home.check;

import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Notify;
import dev.stepworker.api.Schedule;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Secrets;
import dev.stepworker.internal.engine.enqueue.LockNames;
import dev.stepworker.internal.expression.SecretNames;
import dev.stepworker.internal.home.load.LoadContext;
import dev.stepworker.internal.home.load.VisibleSteps;
import dev.stepworker.internal.home.load.VisibleVariables;
import dev.stepworker.internal.home.settings.NotifyCheck;
import dev.stepworker.internal.schedule.Cron;
import dev.stepworker.internal.value.Fields;
import dev.stepworker.internal.value.Json;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Checks a built workflow, whether YAML or Java made it. The builders have refused what is wrong in
 * any home. This adds what needs the home, the expression language or the whole workflow.
 */
public final class WorkflowValidator {
  private WorkflowValidator() {}

  public static void check(
      Workflow workflow, Location where, LoadContext context, DefinitionLookup lookup) {
    VisibleVariables visible = context.withSteps(VisibleSteps.none(where::warnAtText)).visible();
    where.at("name").check(() -> named(workflow.name()));
    where.check("title", workflow.title(), visible::template);
    where.check("dir", workflow.dir(), visible::template);
    where.at("env").checkTemplates(workflow.env(), visible.with(true, false));
    StepWarnings.missingSecrets(workflow.env(), where.at("env"), context.secrets());
    LockCheck.check(workflow, where.at("lock"));
    LockCheck.checkChildren(workflow, where, lookup);
    if (workflow.schedule().isPresent()) {
      schedule(workflow.schedule().get(), workflow, where.at("schedule"), context);
    }
    workflow.ping().ifPresent(url -> url(url, where.at("ping"), context.secrets()));
    if (!workflow.notifying().equals(Notify.inherited())) {
      notify(workflow.notifying(), where.at("notify"), context);
    }
    StepValidator steps = new StepValidator(workflow.inputs(), context, lookup);
    steps.check("steps", workflow.steps(), where);
    steps.checkFinally(workflow, where);
    where.check(
        () -> workflow.inputs().forEach(input -> lookup.types().requireKnown(input.type())));
    lookup.typeCheck().workflow(workflow, where);
    DataNameCheck.check(workflow, where);
    ShortWaitCheck.check(workflow, where);
  }

  /** Starts a workflow, or refuses a name that is reserved. */
  public static Workflow.Builder named(String name) {
    if (name.startsWith("rule.")) {
      throw new BadInputException("names that start with 'rule.' are kept for the jobs of rules");
    }
    return Workflow.named(name);
  }

  private static void notify(Notify notify, Location where, LoadContext context) {
    Secrets secrets = context.secrets();
    List<String> addresses = notify.mail().orElse(List.of());
    for (int i = 0; i < addresses.size(); i++) {
      withSecrets(
          addresses.get(i),
          where.at("mail").at(i),
          secrets,
          address -> NotifyCheck.address(address, secrets));
    }
    notify
        .webhook()
        .filter(url -> !url.isEmpty())
        .ifPresent(url -> url(url, where.at("webhook"), secrets));
    where.check(
        () ->
            NotifyCheck.channels(
                notify, context.settings().notifying(), context.settings().mail()));
  }

  private static void url(String url, Location where, Secrets secrets) {
    withSecrets(url, where, secrets, text -> NotifyCheck.url("it", text, secrets));
  }

  /** A secret that is missing is only a warning, as in a step, and the text is then not checked. */
  private static void withSecrets(
      String text, Location where, Secrets secrets, Consumer<String> check) {
    StepWarnings.missingSecrets(text, where, secrets);
    if (secrets.values().keySet().containsAll(SecretNames.in(text))) {
      where.check(() -> check.accept(text));
    }
  }

  private static void schedule(
      Schedule schedule, Workflow workflow, Location where, LoadContext context) {
    List<String> lines = schedule.cronLines();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i);
      Location cron = lines.size() == 1 ? where.at("cron") : where.at("cron").at(i);
      cron.check(() -> Cron.parse(line).warnings().forEach(cron::warn));
    }
    where
        .at("with")
        .check(() -> scheduleData(schedule, workflow, where.isDefinitionSound(), context));
  }

  /**
   * Nobody can be asked for an input when a scheduled job is created, so all must be given, and so
   * must whatever the locks need.
   */
  private static void scheduleData(
      Schedule schedule, Workflow workflow, boolean locksAreSound, LoadContext context) {
    try {
      Map<String, @Nullable Object> data =
          Fields.bind(
              workflow.inputs(),
              schedule.data(),
              Map.of(),
              context.home(),
              context.settings().zone());
      Json.writeData(data);
      if (locksAreSound) {
        LockNames.of(workflow, data, context.settings());
      }
    } catch (BadInputException e) {
      throw schedule.data().isEmpty()
          ? new BadInputException(e.getMessage() + " in the schedule's 'with'", e)
          : e;
    }
  }
}
