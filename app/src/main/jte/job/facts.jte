@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.JobView
@import dev.stepworker.web.http.Request
@param Request r
@param JobPage model
!{JobView job = model.job();}
<dl class="facts">
  @if(model.rule().isEmpty())
    <dt>Workflow</dt><dd><a href="${r.url("/workflows/" + Request.encode(job.workflow()))}">${job.workflow()}</a></dd>
  @endif
  <dt>Started by</dt>
  <dd>
    @if(!model.rule().isEmpty())
      The rule <a href="${r.url("/rules/" + Request.encode(model.rule()))}">${model.rule()}</a>, on event #${job.causeEvent()}${model.event() == null ? "" : " (" + model.event().name() + ")"}
    @elseif(job.scheduledFor() != null)
      Its schedule, for ${r.words().time(job.scheduledFor())}
    @else
      ${job.invoker().equals("page") ? "The page" : job.invoker()}
    @endif
  </dd>
  @if(job.parent() != null)
    <dt>Parent</dt><dd><a href="${r.url("/jobs/" + job.parent())}">Job #${job.parent()}</a></dd>
  @endif
  @if(job.causeJob() != null && !job.causeJob().equals(job.parent()))
    <dt>Caused by</dt><dd><a href="${r.url("/jobs/" + job.causeJob())}">Job #${job.causeJob()}</a></dd>
  @endif
  <dt>Created</dt><dd>${r.words().time(job.createdAt())}</dd>
  @if(job.finishedAt() != null)
    <dt>Ended</dt><dd>${r.words().time(job.finishedAt())}</dd>
  @elseif(job.lastTurnAt() != null)
    <dt>Last turn</dt><dd>${r.words().time(job.lastTurnAt())}</dd>
  @endif
  @if(job.givesUpAt() != null)
    <dt>Gives up</dt><dd>${r.words().time(job.givesUpAt())}</dd>
  @endif
  <dt>Priority</dt><dd>${job.priority()}</dd>
  @if(!job.locks().isEmpty())
    <dt>Locks</dt><dd>${String.join(", ", job.locks())}</dd>
  @endif
  @if(!job.tags().isEmpty())
    <dt>Tags</dt><dd>@for(String tag : job.tags())<a class="tag" href="${r.url("/jobs", "tag", tag)}">${tag}</a> @endfor</dd>
  @endif
</dl>
