@import dev.stepworker.model.JobView
@import dev.stepworker.model.StepView
@import dev.stepworker.web.http.PageFormatter
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.job.JobPage
@param Request r
@param JobPage model
!{JobView job = model.job(); var restartable = model.choices().restartSteps();}
<ol class="timeline">
  @for(StepView step : job.steps())
    !{boolean current = step.stage() == StepView.Stage.CURRENT; boolean passed = step.stage() == StepView.Stage.PASSED;}
    !{String outcome = model.choices().handlesFailure() ? step.outcome() : null;}
    !{String state = (job.ending() == null ? job.state() : job.ending()).toString();}
    <li class="${outcome != null ? outcome : current ? state : passed ? "done" : "ahead"}" aria-current="${current ? "step" : null}">
      <div>
        <span>${step.name()}</span>
        @if(passed && step.error() != null)
          <p class="text">${r.words().cut(step.error(), 300)}</p>
        @endif
        @if(restartable.contains(step.name()))
          @template.job.restartFrom(r = r, path = "/jobs/" + job.id(), step = step.name(), label = "Restart here", look = "small")
        @endif
      </div>
      @if(outcome != null)
        <span class="muted">${PageFormatter.sentence(outcome)}</span>
      @else
        <span class="muted">${current ? PageFormatter.sentence(state) + (job.attempts() > 0 && job.ending() == null ? ", " + PageFormatter.count(job.attempts(), "failed attempt") : "") : passed ? "Passed" : "To come"}</span>
      @endif
    </li>
  @endfor
</ol>
