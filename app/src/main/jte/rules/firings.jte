@import dev.stepworker.model.CatalogView
@import java.util.List
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.editor.RuleFormatter
@import dev.stepworker.web.rule.RulesPage
@param Request r
@param CatalogView catalog
@param List<RulesPage.Firing> firings
@param boolean named
<section class="card">
  <header><h2>Recent firings</h2></header>
  <div id="firings" data-live>
    @if(firings.isEmpty())
      <p class="padded muted">Nothing lately. An event shows here once a tick has matched it against a rule that is on.</p>
    @endif
    <ul class="rows">
      @for(RulesPage.Firing firing : firings)
        <li>
          <span class="verdict">@template.rules.verdict(firing.verdict().verdict())</span>
          <div class="grow">
            @if(named)
              <a class="name" href="${r.url(RulesPage.path(firing.verdict().rule()))}">${firing.verdict().rule()}</a>
            @endif
            <p class="${named ? "muted" : null}">${RuleFormatter.event(catalog, firing.event().name())} · event #${firing.event().id()}</p>
            @if(firing.verdict().error() != null)
              <p class="bad">${firing.verdict().error()}</p>
            @endif
          </div>
          @if(firing.verdict().jobId() != null)
            <a class="nowrap" href="${r.url("/jobs/" + firing.verdict().jobId())}">Job #${firing.verdict().jobId()}</a>
          @endif
          <span class="job-time muted">@template.parts.time(r, firing.event().createdAt())</span>
        </li>
      @endfor
    </ul>
  </div>
</section>
