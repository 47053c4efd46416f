@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.JobState
@import dev.stepworker.model.JobView
@import java.util.Map
@import dev.stepworker.web.http.Request
@param Request r
@param JobPage model
!{JobView job = model.job(); JobState state = job.state(); String path = "/jobs/" + job.id(); var run = Map.of("run", "true");}
@if(state == JobState.PENDING && (!model.driven() || model.holds().stream().anyMatch(held -> held.hold().clearsAt().isPresent())))
  @template.parts.button(r = r, path = path + "/run", label = "Run now", look = "primary")
@elseif(state == JobState.PAUSED || state == JobState.FAILED || state == JobState.ABORTED)
  @template.parts.button(r = r, path = path + "/resume", label = "Resume", look = "primary", values = run)
@endif
@if(state == JobState.PENDING || state == JobState.RUNNING)
  @template.parts.button(r = r, path = path + "/pause", label = "Pause")
@endif
@if(state.isUnfinished())
  @template.parts.button(r = r, path = path + "/abort", label = "Abort", look = "danger")
@endif
@if(state != JobState.RUNNING && state != JobState.PENDING)
  @template.parts.button(r = r, path = path + "/restart", label = "Restart", confirm = "Run this job again from its first step?", values = run)
  @template.parts.button(r = r, path = path + "/delete", label = "Delete", look = "danger", confirm = "Delete this job with its log, for good?")
@endif
