@import dev.stepworker.internal.value.Durations
@import dev.stepworker.model.JobState
@import dev.stepworker.model.JobView
@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.model.Progress
@import dev.stepworker.web.http.PageFormatter
@param JobView job
@param boolean full = false
!{Progress progress = job.progress();}
@if(progress != null)
  !{boolean going = job.state().isUnfinished() && JobFormatter.underWay(job) != null;}
  <div class="progress ${job.state().toString()} ${full ? "large" : ""}">
    @if(progress.total() != null)
      <progress max="1000" value="${(int) (1000 * JobFormatter.share(progress))}" aria-label="Progress"></progress>
    @elseif(job.state() == JobState.RUNNING)
      <progress aria-label="Progress"></progress>
    @endif
    <p>
      <span>
        <strong>${PageFormatter.number(progress.done())}</strong>${progress.total() == null ? " done" : " of " + PageFormatter.number(progress.total())}
        @if(progress.failed() > 0)
          <span class="bad">· ${PageFormatter.number(progress.failed())} failed</span>
        @endif
        @if(progress.skipped() > 0)
          · ${PageFormatter.number(progress.skipped())} skipped
        @endif
        @if(full && going && JobFormatter.hasPace(job) && progress.rate().isPresent())
          · ${JobFormatter.rate(progress.rate().get())}
        @endif
      </span>
      @if(going && JobFormatter.hasPace(job) && progress.timeLeft().isPresent())
        <span>${Durations.roughly(progress.timeLeft().get())} left</span>
      @elseif(progress.total() != null)
        <span>${(int) (100 * JobFormatter.share(progress))}%</span>
      @endif
    </p>
  </div>
@endif
