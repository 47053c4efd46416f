@import dev.stepworker.web.http.Request
@import dev.stepworker.model.RuleView
@import dev.stepworker.web.rule.RulesPage
@param Request r
@param RuleView rule
@param String from
<form method="post" action="${r.url(RulesPage.path(rule.name()) + (rule.enabled() ? "/disable" : "/enable"))}">
  @template.parts.csrf(r)
  <input type="hidden" name="from" value="${from}">
  <button class="switch" role="switch" aria-checked="${String.valueOf(rule.enabled())}" aria-label="Rule ${rule.name()}">${rule.enabled() ? "On" : "Off"}</button>
</form>
