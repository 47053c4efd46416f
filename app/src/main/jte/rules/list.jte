@import dev.stepworker.model.Problem
@import dev.stepworker.web.http.Request
@import dev.stepworker.model.RuleView
@import dev.stepworker.web.editor.RuleFormatter
@import dev.stepworker.web.rule.RulesPage
@param Request r
@param RulesPage.Listing model
@template.rules.frame(r = r, title = "Rules", content = @`
  <div class="heading">
    <div><h1>Rules</h1><p class="muted">What follows when something happens.</p></div>
    <a class="button primary" href="${r.url("/rule-editor")}">New rule</a>
  </div>
  <section class="card" id="rules" data-live>
    @if(model.rules().isEmpty())
      @template.parts.empty(title = "No rules yet", content = @`
        <p>A rule waits for an event, checks its conditions and starts a job: when a job has failed, send a mail. You can try it on a sample before you save it.</p>
        <a class="button" href="${r.url("/rule-editor")}">Make the first rule</a>
      `)
    @endif
    <ul class="rows">
      @for(RuleView rule : model.rules())
        <li>
          <div class="grow">
            <a class="name" href="${r.url(RulesPage.path(rule.name()))}">${r.words().cut(RuleFormatter.title(model.catalog(), rule), 160)}</a>
            @if(!rule.problems().stream().allMatch(problem -> problem.warning()))
              <span class="state failed">Broken</span>
            @endif
            <p class="muted">@for(String event : rule.events())${RuleFormatter.event(model.catalog(), event)} · @endfor from ${RulesPage.source(rule)}</p>
            @for(Problem problem : rule.problems().stream().limit(3).toList())
              <p class="bad">${problem.toString()}</p>
            @endfor
          </div>
          @template.rules.toggle(r, rule, "list")
        </li>
      @endfor
    </ul>
  </section>
  @if(!model.rules().isEmpty() || !model.firings().isEmpty())
    @template.rules.firings(r, model.catalog(), model.firings(), true)
  @endif
`)
