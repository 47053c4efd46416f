@import dev.stepworker.internal.view.JobChoices
@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.Control
@import dev.stepworker.model.JobState
@import dev.stepworker.model.JobView
@import java.util.Map
@import dev.stepworker.web.http.Request
@param Request r
@param JobPage model
!{JobView job = model.job(); JobState state = job.state(); String path = "/jobs/" + job.id(); var run = Map.of("run", "true");}
!{JobChoices choices = model.choices(); boolean owes = choices.owesCleanup(); String undoneTo = choices.restartAfterUndo().orElse(null);}
@if(state == JobState.PENDING && (!model.driven() || model.holds().stream().anyMatch(held -> held.hold().clearsAt().isPresent())))
  @template.parts.button(r = r, path = path + "/run", label = "Run now", look = "primary")
@elseif((state == JobState.PAUSED || state == JobState.FAILED || state == JobState.ABORTED) && choices.allows(new Control.Resume()))
  @template.parts.button(r = r, path = path + "/resume", label = owes ? "Retry clean-up" : "Resume", look = "primary", values = run)
@elseif(choices.needsInPlace())
  @template.parts.button(r = r, path = path + "/resume", label = "Resume in place", confirm = "Go on at step " + job.step() + ", although the clean-up has run?", values = Map.of("in-place", "true", "run", "true"))
@elseif(undoneTo != null)
  @template.job.restartFrom(r = r, path = path, step = undoneTo, label = "Restart from " + undoneTo, look = "primary")
@endif
@if((state == JobState.PENDING || state == JobState.RUNNING) && choices.allows(new Control.Pause()))
  @template.parts.button(r = r, path = path + "/pause", label = "Pause")
@endif
@if(state.isUnfinished() && choices.allows(new Control.Abort("")))
  @template.parts.button(r = r, path = path + "/abort", label = "Abort", look = "danger", values = choices.handlesFailure() ? run : null)
@endif
@if(choices.canUndo())
  @template.parts.button(r = r, path = path + "/abort", label = state == JobState.ABORTED ? "Undo" : "Abort and undo", look = "danger", confirm = "Undo the steps that this job has begun? This cannot be taken back.", values = Map.of("undo", "true", "run", "true"))
@endif
@if(owes || job.ending() != null)
  @template.parts.button(r = r, path = path + "/abort", label = "Skip clean-up", look = "danger", confirm = "Leave the rest of this job's clean-up unfinished, for good?", values = Map.of("skip-cleanup", "true"))
@endif
@if(state != JobState.RUNNING && state != JobState.PENDING)
  @if(choices.allows(new Control.Restart()))
    @template.parts.button(r = r, path = path + "/restart", label = "Restart", confirm = "Run this job again from its first step?", values = run)
  @endif
  @if(choices.allows(new Control.Delete(false)))
    @template.parts.button(r = r, path = path + "/delete", label = "Delete", look = "danger", confirm = "Delete this job with its log, for good?")
  @endif
@endif
