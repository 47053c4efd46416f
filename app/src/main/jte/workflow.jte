@import java.time.Instant
@import dev.stepworker.web.http.Request
@import dev.stepworker.api.Step
@import dev.stepworker.api.Workflow
@import dev.stepworker.web.job.WorkflowPages
@param Request r
@param WorkflowPages.Start model
!{Workflow workflow = model.workflow();}
@template.parts.layout(r = r, title = WorkflowPages.title(workflow), section = "Workflows", content = @`
<div class="heading">
  <div>
    <p class="crumbs"><a href="${r.url("/workflows")}">Workflows</a> / ${workflow.name()}</p>
    <h1>${WorkflowPages.title(workflow)}</h1>
    <p class="muted text">${workflow.description()}</p>
  </div>
</div>
<div class="columns">
  <div>
    <form class="card" method="post" action="${r.url("/workflows/" + Request.encode(workflow.name()))}">
      <header><h2>Start a job</h2></header>
      <div class="padded">
        @template.parts.csrf(r)
        @template.parts.form(model.form())
        @if(workflow.inputs().isEmpty())
          <p class="muted">This workflow needs no input.</p>
        @endif
      </div>
      <footer>
        <div class="actions">
          <button class="primary" name="run" value="true">Run now</button>
          <button>Add to the queue</button>
        </div>
        <span class="muted">The job goes on if you close this tab.</span>
      </footer>
    </form>
    <section class="card narrow" id="recent" data-live hidden="${model.recent().isEmpty()}">
      <header><h2>Latest jobs</h2><a href="${r.url("/jobs", "workflow", workflow.name())}">All its jobs</a></header>
      @template.parts.jobs(r = r, jobs = model.recent())
    </section>
  </div>
  <div>
    <section class="card">
      <header><h2>Steps</h2></header>
      <ol class="timeline">
        @for(Step step : workflow.steps())
          <li class="ahead"><span>${step.name()}</span><span class="muted">${step.source().isPresent() ? "Loop" : step.isLong() ? "Long" : ""}${step.undo().isEmpty() ? "" : step.isLong() ? ", undone if the job fails" : "Undone if the job fails"}</span></li>
        @endfor
        @for(Step step : workflow.onEnd())
          <li class="ahead"><span>${step.name()}</span><span class="muted">Whenever the job ends</span></li>
        @endfor
      </ol>
    </section>
    @if(model.schedule() != null)
      <section class="card">
        <header><h2>Next times</h2><div>@for(String line : model.schedule().cronLines())<p><code>${line}</code></p>@endfor</div></header>
        <div class="padded">@template.parts.schedulePause(r, model.schedule())@for(Instant next : model.schedule().next())<p>${r.words().time(next)}</p>@endfor</div>
      </section>
    @endif
  </div>
</div>
`)
