@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.model.JobView
@param JobView job
@param boolean withProgress
!{String failed = JobFormatter.failedItems(job, withProgress ? job.progress() : null);}
@if(!failed.isEmpty())
  <p class="bad">${failed}</p>
@endif
