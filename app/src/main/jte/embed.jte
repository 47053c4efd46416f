@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.JobView
@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.web.http.Request
@param Request r
@param JobPage model
!{JobView job = model.job();}
@template.parts.document(r = r, title = job.title(), look = "embedded", content = @`
<main>
  <p id="outage" class="notice warning" role="alert" hidden></p>
  <div id="progress" data-live>
    <h1>${job.title()} <span id="state">@template.parts.state(job.state())</span></h1>
    @template.parts.progress(job = job, full = true)
    @template.parts.failed(job, true)
    @if(!JobFormatter.message(job).isEmpty())
      <p class="text">${JobFormatter.message(job)}</p>
    @endif
  </div>
  @template.parts.log(r, model.embedLink())
</main>
`)
