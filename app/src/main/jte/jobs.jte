@import dev.stepworker.model.JobState
@import dev.stepworker.web.job.JobsPage
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param JobsPage model
@template.parts.layout(r = r, title = "Jobs", section = "Jobs", content = @`
<div class="heading">
  <h1>Jobs</h1>
  <a class="button primary" href="${r.url("/workflows")}">Start a job</a>
</div>
<nav class="tabs" aria-label="States">
  <a href="${JobsPage.link(r, "", null)}" aria-current="${r.query("state").isEmpty() ? "page" : null}">All</a>
  @for(JobState state : JobState.values())
    <a href="${JobsPage.link(r, state.toString(), null)}" aria-current="${r.query("state").equals(state.toString()) ? "page" : null}">${PageFormatter.sentence(state.toString())}</a>
  @endfor
</nav>
<%-- After Back, a browser would fill these forms with choices that the list does not follow. --%>
<form class="filters" role="search" autocomplete="off" action="${r.url("/jobs")}">
  <input type="hidden" name="state" value="${r.query("state")}">
  <input type="search" name="q" value="${r.query("q")}" placeholder="Search titles, data and errors, or #id" aria-label="Search">
  <select name="workflow" aria-label="Workflow">
    <option value="">Any workflow</option>
    @for(String name : model.workflows())
      <option value="${name}" selected="${name.equals(r.query("workflow"))}">${name}</option>
    @endfor
  </select>
  <input type="text" name="tag" value="${r.query("tag")}" placeholder="Tag" aria-label="Tag" size="10">
  @if(!r.query("since").isEmpty())
    <label class="check"><input type="checkbox" name="since" value="${r.query("since")}" checked>Since ${r.query("since")}</label>
  @endif
  @if(!r.query("until").isEmpty())
    <label class="check"><input type="checkbox" name="until" value="${r.query("until")}" checked>Until ${r.query("until")}</label>
  @endif
  @for(String parent : r.queries("parent"))
    <label class="check"><input type="checkbox" name="parent" value="${parent}" checked>Children of job #${parent}</label>
  @endfor
  <button>Filter</button>
</form>
<form class="card" id="list" data-live autocomplete="off" action="${r.url("/jobs/bulk")}">
  @for(String name : JobsPage.FILTERS)
    @for(String value : r.queries(name))
      <input type="hidden" name="${name}" value="${value}">
    @endfor
  @endfor
  <input type="hidden" name="shown" value="${model.shown()}">
  @if(model.jobs().isEmpty() && model.filtered())
    @template.parts.empty(title = "No jobs match", content = @`<a class="button" href="${r.url("/jobs")}">Show all jobs</a>`)
  @elseif(model.jobs().isEmpty())
    @template.parts.empty(title = "No jobs yet", content = @`<p>Jobs that you, schedules and rules start appear here.</p><a class="button" href="${r.url("/workflows")}">Choose a workflow</a>`)
  @else
    <header class="bulk">
      <label class="check"><input type="checkbox" data-ticks="page">This page</label>
      @if(model.older() > 0 && model.filtered() && !JobsPage.link(r, r.query("state"), null).equals(r.url("/jobs")))
        <label class="check"><input type="checkbox" name="all" value="true" data-ticks="all">All that match</label>
      @endif
      <div class="actions">
        <button class="small" name="verb" value="pause">Pause</button>
        <button class="small" name="verb" value="resume">Resume</button>
        <button class="small" name="verb" value="abort">Abort</button>
        <button class="small" name="verb" value="restart">Restart</button>
        <button class="small danger" name="verb" value="delete">Delete</button>
      </div>
    </header>
    @template.parts.jobs(r = r, jobs = model.jobs(), choosing = true)
  @endif
  @if(model.older() > 0 || !r.query("before").isEmpty())
    <footer>
      <span class="muted">${model.searchedFrom() > 0 ? "Searched back to job #" + model.searchedFrom() + "." : "The newest come first."}</span>
      <div class="actions">
        @if(!r.query("before").isEmpty())
          <a class="button small" href="${JobsPage.link(r, r.query("state"), null)}">Newest</a>
        @endif
        @if(model.older() > 0)
          <a class="button small" rel="next" href="${JobsPage.link(r, r.query("state"), model.older())}">${model.searchedFrom() > 0 ? "Search older jobs" : "Older"}</a>
        @endif
      </div>
    </footer>
  @endif
</form>
`)
