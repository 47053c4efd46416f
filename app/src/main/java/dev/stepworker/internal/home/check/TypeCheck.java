package dev.stepworker.internal.home.check;

import dev.stepworker.api.Rule;
import dev.stepworker.api.Step;
import dev.stepworker.api.Workflow;
import dev.stepworker.internal.config.Definitions;
import dev.stepworker.internal.home.load.ProblemCollector;
import dev.stepworker.internal.home.plugin.DefinitionKind;
import dev.stepworker.internal.home.yaml.YamlNode;
import dev.stepworker.internal.rules.JobObjects;
import dev.stepworker.internal.rules.RuleTyping;
import dev.stepworker.internal.rules.TypeError;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Reports the expressions that do not fit the types, in a definition that is otherwise sound. */
public final class TypeCheck {
  private final Definitions definitions;

  public TypeCheck(Definitions definitions) {
    this.definitions = definitions;
  }

  /** The entries are those of its file, or none for a plugin's. */
  public void rule(Rule rule, Map<String, YamlNode> entries, ProblemCollector report) {
    if (report.isClean()) {
      for (TypeError mistake : RuleTyping.check(rule, definitions)) {
        List<Step> steps = mistake.section().equals("else") ? rule.otherwise() : rule.then();
        report(mistake, DefinitionKind.RULE.label(rule.name()), steps, entries, report);
      }
    }
  }

  /** The entries are those of its file, or none for a plugin's. */
  public void workflow(Workflow workflow, Map<String, YamlNode> entries, ProblemCollector report) {
    // Most workflows have nothing typed, and every tick that runs one loads it.
    if (report.isClean() && JobObjects.mayBeTyped(workflow)) {
      for (TypeError mistake : RuleTyping.check(workflow, definitions)) {
        report(
            mistake,
            DefinitionKind.WORKFLOW.label(workflow.name()),
            workflow.steps(),
            entries,
            report);
      }
    }
  }

  private static void report(
      TypeError mistake,
      String subject,
      List<Step> steps,
      Map<String, YamlNode> entries,
      ProblemCollector report) {
    YamlNode section = entries.get(mistake.section());
    if (section == null) {
      String where =
          mistake.step() < 0
              ? mistake.section()
              : "step '" + steps.get(mistake.step()).name() + "'";
      report.add(subject + ", " + where + ": " + mistake.message());
      return;
    }
    YamlNode around = mistake.step() < 0 ? section : section.oneOrMore().get(mistake.step());
    List<YamlNode> places = new ArrayList<>();
    around.tree(
        scalar -> scalar.text().strip().equals(mistake.text().strip()) && places.add(scalar));
    (places.isEmpty() ? around : places.get(0)).problem(mistake.message());
  }
}
