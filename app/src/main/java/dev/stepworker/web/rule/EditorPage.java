package dev.stepworker.web.rule;

import dev.stepworker.Rules;
import dev.stepworker.api.BadInputException;
import dev.stepworker.api.Rule;
import dev.stepworker.api.UnavailableException;
import dev.stepworker.internal.value.Texts;
import dev.stepworker.model.RuleView;
import dev.stepworker.web.body.HttpError;
import dev.stepworker.web.editor.DraftCommands;
import dev.stepworker.web.editor.DraftLoader;
import dev.stepworker.web.editor.Editor;
import dev.stepworker.web.editor.RuleDraft;
import dev.stepworker.web.http.Request;
import dev.stepworker.web.http.Routes;
import java.util.Optional;
import java.util.Set;

/** The rule editor. Its address is outside {@code /rules/}, where any word may be a rule's name. */
public final class EditorPage {
  private EditorPage() {}

  public static void addTo(Routes routes) {
    routes.get("/rule-editor", EditorPage::open);
    routes.post("/rule-editor", EditorPage::act);
  }

  private static void open(Request request) {
    RuleDraft draft = new RuleDraft(request);
    boolean copies = !request.query("copy").isEmpty();
    String name = request.query(copies ? "copy" : "rule");
    if (name.isEmpty()) {
      draft.put("rule/on", "true");
    } else {
      Rules rules = request.worker().rules();
      // The version is read before the rule, so that a change between the two reads counts as a
      // conflict.
      String version = rules.version(name);
      RuleView view = RulePage.view(request, name);
      Rule rule = rules.get(name);
      Optional<String> obstacle =
          copies || RulesPage.isStored(view)
              ? DraftLoader.obstacle(request.worker(), rule)
              : Optional.of("it comes from " + RulesPage.source(view));
      if (obstacle.isPresent()) {
        throw new HttpError(409, "this rule cannot be edited here: " + obstacle.get());
      }
      DraftLoader.fill(draft, request.worker().catalog(), rule);
      if (copies) {
        draft.put("rule/name", name + "-copy");
      } else {
        draft.put(":stored", name);
        draft.put(":version", version);
        draft.put(":off", rule.isEnabled() ? "" : "true");
      }
    }
    request.render(200, "rules/editor", new Editor(request, draft, ""));
  }

  private static void act(Request request) {
    RuleDraft draft = RuleDraft.posted(request);
    String[] move = (request.form("do") + "  ").split(" ", -1);
    Editor editor =
        new Editor(request, draft, DraftCommands.apply(draft, move[0], move[1], move[2]));
    int status = 200;
    if (Set.of("test", "save", "export").contains(move[0])) {
      Rule rule = editor.check(!move[0].equals("test")).orElse(null);
      if (rule == null) {
        status = 400;
      } else if (move[0].equals("test")) {
        status = editor.trial.run(rule);
        editor.focusOn("outcome");
      } else if (move[0].equals("export")) {
        RulePage.download(request, rule);
        return;
      } else {
        // Saving over someone else's change names the version that it replaces.
        status =
            save(request, editor, rule, move[1].equals("over") ? move[2] : draft.text(":version"));
      }
    }
    if (status != 303) {
      request.render(status, "rules/editor", editor);
    }
  }

  private static int save(Request request, Editor editor, Rule rule, String version) {
    Rules rules = request.worker().rules();
    try {
      if (rules.save(rule.name(), rules.export(rule), editor.stored.isEmpty() ? "" : version)) {
        request.redirect(request.url(RulesPage.path(rule.name())), "Saved.");
        return 303;
      }
      if (editor.stored.isEmpty()) {
        editor.reject(
            "rule/name",
            "there is already a rule named '" + rule.name() + "': choose another name");
      } else {
        editor.conflictsWith(rules.version(rule.name()));
      }
      return 409;
    } catch (BadInputException e) {
      editor.reject("", Texts.cause(e));
      return 400;
    } catch (UnavailableException e) {
      editor.reject(
          "", "The database is not answering, so try again in a moment: " + Texts.cause(e));
      return 503;
    }
  }
}
