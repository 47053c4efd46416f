@import dev.stepworker.web.job.BulkChange
@import dev.stepworker.web.job.JobsPage
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param BulkChange model
!{String title = model.ids().isEmpty() ? "Nothing to " + model.verb() : model.label() + "?"; String back = JobsPage.withFilter(r, "/jobs");}
@template.parts.layout(r = r, title = title, section = "Jobs", content = @`
<div class="heading">
  <div>
    <p class="crumbs"><a href="${back}">Jobs</a> / ${PageFormatter.sentence(model.verb())}</p>
    <h1>${title}</h1>
    <p class="muted">${model.ids().isEmpty() ? "This applies to none of the chosen jobs." : model.consequence()}</p>
  </div>
</div>
<section class="card">
  <dl class="facts">
    <dt>Chosen</dt>
    <dd>${model.all() ? "All that match" : "The jobs that you ticked"}${model.unticked() == 0 ? "" : ", except the " + PageFormatter.count(model.unticked(), "job") + " that you left unticked"}</dd>
    <dt>State</dt><dd>${r.queries("state").isEmpty() ? "Any state" : PageFormatter.sentence(String.join(" or ", r.queries("state")))}</dd>
    <dt>Workflow</dt><dd>${r.queries("workflow").isEmpty() ? "Any workflow" : String.join(" or ", r.queries("workflow"))}</dd>
    @if(!r.queries("tag").isEmpty())
      <dt>Tag</dt><dd>${String.join(" or ", r.queries("tag"))}</dd>
    @endif
    @if(!r.queries("parent").isEmpty())
      <dt>Parent</dt><dd>Job #${String.join(" or #", r.queries("parent"))}</dd>
    @endif
    @if(!r.query("q").isEmpty())
      <dt>Search</dt><dd>${r.query("q")}</dd>
    @endif
    @if(model.beyondLimit() > 0)
      <dt>Limit</dt><dd>One change takes the newest ${PageFormatter.number(model.ids().size())} jobs. Repeat it for the other ${PageFormatter.number(model.beyondLimit())}.</dd>
    @endif
    @if(!model.refused().isEmpty())
      <dt>Left out</dt>
      <dd>
        @for(var refusal : model.refused().entrySet().stream().limit(5).toList())
          <p>Job ${refusal.getKey()}: ${refusal.getValue()}.</p>
        @endfor
        @if(model.refused().size() > 5)
          <p>And ${PageFormatter.number(model.refused().size() - 5)} more.</p>
        @endif
      </dd>
    @endif
  </dl>
  <footer>
    <div class="actions">
      @if(!model.ids().isEmpty())
        <form method="post" action="${JobsPage.withFilter(r, "/jobs/bulk")}">
          @template.parts.csrf(r)
          <input type="hidden" name="verb" value="${model.verb()}">
          <input type="hidden" name="jobs" value="${model.ranges()}">
          <button class="${model.verb().equals("delete") ? "danger" : "primary"}">${model.label()}</button>
        </form>
      @endif
      <a class="button" href="${back}">${model.ids().isEmpty() ? "Back to the list" : "Cancel"}</a>
    </div>
  </footer>
</section>
@if(!model.newest().isEmpty())
  <section class="card">
    <header><h2>${model.newest().size() < model.ids().size() ? "The newest " + model.newest().size() + " of them" : model.ids().size() == 1 ? "The job" : "The jobs"}</h2></header>
    @template.parts.jobs(r = r, jobs = model.newest())
  </section>
@endif
`)
