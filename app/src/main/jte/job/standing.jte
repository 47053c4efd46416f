@import dev.stepworker.internal.reason.JobHold
@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.JobState
@import dev.stepworker.model.JobView
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param JobPage model
!{JobView job = model.job(); long failed = job.failedItems();}
@if(job.state() == JobState.DONE)
  <p class="notice ${failed > 0 ? "warning" : "success"}"><strong>${failed > 0 ? "Done, but " + PageFormatter.count(failed, "item") + " failed." : "Done."}</strong>
    Finished on ${r.words().time(job.finishedAt())}.</p>
@elseif(job.state() == JobState.FAILED)
  <div class="notice danger">
    <p><strong>Failed at step ${job.step()}.</strong> Fix the cause, then Resume: the job goes on from where it stopped.</p>
    <pre>${job.error()}</pre>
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
