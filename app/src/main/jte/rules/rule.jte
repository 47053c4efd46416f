@import java.util.Map
@import dev.stepworker.model.Problem
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.rule.RulePage
@import dev.stepworker.model.RuleView
@import dev.stepworker.web.editor.RuleFormatter
@import dev.stepworker.web.rule.RulesPage
@param Request r
@param RulePage.Shown model
!{RuleView rule = model.rule(); String path = RulesPage.path(rule.name()); boolean stored = RulesPage.isStored(rule); String title = r.words().cut(RuleFormatter.title(model.catalog(), rule), 160);}
@template.rules.frame(r = r, title = title, content = @`
  <div class="heading">
    <div>
      <p class="crumbs"><a href="${r.url("/rules")}">Rules</a> / ${rule.name()}</p>
      <h1>${title}</h1>
    </div>
    <div class="actions">
      <%-- Delete is not live, as it must keep the version of the rule that the page shows. --%>
      <div id="switch" data-live>@template.rules.toggle(r, rule, "rule")</div>
      @if(model.obstacle().isEmpty())
        @if(stored)
          <a class="button primary" href="${r.url("/rule-editor", "rule", rule.name())}">Edit</a>
        @endif
        <a class="button" href="${r.url("/rule-editor", "copy", rule.name())}">Edit a copy</a>
      @endif
      @if(model.exportable())
        <a class="button" href="${r.url(path + "/export")}">Export</a>
      @endif
      @if(stored)
        @template.parts.button(r = r, path = path + "/delete", label = "Delete", look = "danger", confirm = "Delete this rule, for good? Its unfinished jobs cannot go on without it.", values = Map.of("version", model.version()))
      @endif
    </div>
  </div>
  @if(!rule.problems().isEmpty())
    <div class="notice danger">
      <p><strong>${model.words() == null ? "This rule is broken, and does not fire." : "This rule has problems."}</strong></p>
      @for(Problem problem : rule.problems())
        <p class="code text">${problem.toString()}</p>
      @endfor
    </div>
  @endif
  <div class="columns">
    <div>
      @if(model.words() != null)
        <section class="card story" aria-label="What it does">
          <h3>When</h3>
          <div>@for(String event : rule.events())<p><strong>${RuleFormatter.event(model.catalog(), event)}</strong> <code>${event}</code></p>@endfor</div>
          @if(!model.words().conditions().isEmpty())
            <h3>If</h3>
            <div>
              @for(RuleFormatter.Line line : model.words().conditions())
                <p class="${line.indent()} ${line.isCode() ? "code" : ""}">${line.text()}</p>
              @endfor
            </div>
          @endif
          @template.rules.steps(r, "Then", model.words().steps(true))
          @template.rules.steps(r, "Otherwise", model.words().steps(false))
        </section>
      @endif
      @template.rules.firings(r, model.catalog(), model.firings(), false)
      <section class="card">
        <header><h2>Recent jobs</h2></header>
        <div id="rule-jobs" data-live>
          @if(model.jobs().isEmpty())
            <p class="padded muted">None yet.</p>
          @endif
          @template.parts.jobs(r = r, jobs = model.jobs())
        </div>
      </section>
    </div>
    <div>
      <section class="card">
        <header><h2>Details</h2></header>
        <dl class="facts">
          <dt>From</dt><dd>${RulesPage.source(rule)}</dd>
          @if(model.words() != null)
            @for(var option : model.words().options())
              <dt>${option.getKey()}</dt><dd>${option.getValue()}</dd>
            @endfor
          @endif
        </dl>
        @if(!model.obstacle().isEmpty())
          <footer class="muted">The editor cannot open this rule: ${model.obstacle()}.</footer>
        @elseif(!stored)
          <footer class="muted">It is read-only here. You can turn it on or off, or edit a copy.</footer>
        @endif
      </section>
    </div>
  </div>
`)
