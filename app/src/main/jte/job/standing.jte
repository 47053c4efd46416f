@import dev.stepworker.internal.view.CleanupFormatter
@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.internal.reason.JobHold
@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.JobState
@import dev.stepworker.model.JobView
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param JobPage model
!{JobView job = model.job(); long failed = job.failedItems(); String failedSteps = CleanupFormatter.failedSteps(job);}
@if(job.state() == JobState.DONE)
  <p class="notice ${failed > 0 || !failedSteps.isEmpty() ? "warning" : "success"}"><strong>${failed > 0 ? "Done, but " + PageFormatter.count(failed, "item") + " failed." : failedSteps.isEmpty() ? "Done." : "Done, but " + failedSteps + "."}</strong>
    Finished on ${r.words().time(job.finishedAt())}.</p>
@elseif(job.state() == JobState.FAILED)
  <div class="notice danger">
    <p><strong>Failed ${JobFormatter.place(job)}.</strong> ${model.advice()}</p>
    <pre>${job.error()}</pre>
  </div>
@elseif(job.state() == JobState.ABORTED && !job.cleanup().isEmpty())
  <div class="notice warning">
    <p><strong>Aborted ${JobFormatter.place(job)}.</strong> ${model.advice()}</p>
    <p>${job.reason()}</p>
  </div>
@elseif(!model.holds().isEmpty())
  <div class="notice ${job.state() == JobState.PENDING && job.error() == null ? "info" : "warning"}">
    <p><strong>${job.state() == JobState.PENDING ? "Why it waits" : job.state() == JobState.RUNNING ? "Running" : "Stopped until someone resumes it"}</strong></p>
    @for(JobHold held : model.holds())
      <p>@if(held.jobId() != job.id())<a href="${r.url("/jobs/" + held.jobId())}">Job #${held.jobId()}</a>: @endif${r.words().reason(held)}</p>
    @endfor
    @if(job.error() != null)
      <pre>${job.error()}</pre>
    @endif
  </div>
@endif
