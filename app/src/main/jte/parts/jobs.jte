@import dev.stepworker.model.JobState
@import dev.stepworker.model.JobView
@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.internal.reason.ExplainedJob
@import java.util.List
@import dev.stepworker.web.http.Request
@param Request r
@param List<ExplainedJob> jobs
@param boolean choosing = false
<ul class="jobs">
  @for(ExplainedJob explained : jobs)
    !{JobView job = explained.view(); String note = r.words().note(explained);}
    !{boolean withProgress = JobFormatter.underWay(job) != null && job.state().isUnfinished() || job.state() == JobState.DONE && job.progress() != null && job.progress().failed() > 0;}
    <li>
      @if(choosing)
        <input type="checkbox" name="job" value="${job.id()}" aria-label="Job ${job.id()}">
      @endif
      <span class="job-state">@template.parts.state(job.state())</span>
      <div class="job-name">
        <a href="${r.url("/jobs/" + job.id())}">${r.words().cut(job.title(), 120)}</a>
        <p class="muted">#${job.id()} · ${job.workflow()}${job.step() == null ? "" : " · " + JobFormatter.step(job)}</p>
      </div>
      <div class="job-note">
        @if(withProgress)
          @template.parts.progress(job = job)
        @endif
        @template.parts.failed(job, withProgress)
        @if(!note.isEmpty())
          <p class="muted clamp">${r.words().cut(note, 240)}</p>
        @endif
      </div>
      <span class="job-time muted">@template.parts.time(r, java.util.Objects.requireNonNullElse(job.finishedAt(), job.createdAt()))</span>
    </li>
  @endfor
</ul>
