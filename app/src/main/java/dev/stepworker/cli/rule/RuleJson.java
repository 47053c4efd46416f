package dev.stepworker.cli.rule;

import dev.stepworker.cli.definition.CheckCommand;
import dev.stepworker.internal.view.JsonObject;
import dev.stepworker.model.ConditionValue;
import dev.stepworker.model.EventView;
import dev.stepworker.model.RuleTrial;
import dev.stepworker.model.RuleVerdict;
import dev.stepworker.model.RuleView;

/** Rules and events as {@code --json} shows them. */
final class RuleJson {
  private RuleJson() {}

  static JsonObject object(RuleView rule) {
    return new JsonObject()
        .put("name", rule.name())
        .put("title", rule.title())
        .put("on", rule.events())
        .put("enabled", rule.enabled())
        .put("origin", rule.origin())
        .put("problems", rule.problems().stream().map(CheckCommand::json).toList());
  }

  static Object of(RuleView rule) {
    return object(rule).map();
  }

  static Object of(RuleTrial trial) {
    return new JsonObject()
        .put("rule", trial.rule())
        .put("enabled", trial.enabled())
        .put("verdict", trial.verdict())
        .put("conditions", trial.conditions().stream().map(RuleJson::of).toList())
        .put("steps", trial.steps())
        .time("not_before", trial.notBefore())
        .put("error", trial.error())
        .map();
  }

  static Object of(EventView event) {
    return new JsonObject()
        .put("id", event.id())
        .put("name", event.name())
        .put("fields", event.fields())
        .time("created_at", event.createdAt())
        .time("matched_at", event.matchedAt())
        .put("cause_job", event.causeJob())
        .put("rules", event.verdicts().stream().map(RuleJson::of).toList())
        .map();
  }

  static Object of(RuleVerdict verdict) {
    return new JsonObject()
        .put("rule", verdict.rule())
        .put("verdict", verdict.verdict())
        .put("job_id", verdict.jobId())
        .put("error", verdict.error())
        .map();
  }

  private static Object of(ConditionValue part) {
    return new JsonObject()
        .put("depth", part.depth())
        .put("text", part.text())
        .put("value", part.value())
        .put("error", part.error())
        .map();
  }
}
