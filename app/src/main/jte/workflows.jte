@import java.time.Instant
@import dev.stepworker.internal.reason.ExplainedSchedule
@import dev.stepworker.model.Problem
@import dev.stepworker.web.http.Request
@import dev.stepworker.model.ScheduleView
@import dev.stepworker.web.http.PageFormatter
@import dev.stepworker.api.Workflow
@import dev.stepworker.web.job.WorkflowPages
@param Request r
@param WorkflowPages.Listing model
@template.parts.layout(r = r, title = "Workflows", section = "Workflows", content = @`
<div class="heading">
  <div><h1>Workflows</h1><p class="muted">Choose one to start a job.</p></div>
</div>
@if(!model.problems().isEmpty())
  <div class="notice warning">
    <p><strong>Some definitions have problems.</strong> Those that are broken are not listed.</p>
    @for(Problem problem : model.problems().stream().limit(10).toList())
      <p class="code text">${problem.toString()}</p>
    @endfor
  </div>
@endif
@if(model.workflows().isEmpty())
  <div class="card">
    @template.parts.empty(title = "No workflows yet", content = @`<p>A workflow is a list of steps, in a file such as <code>workflows/import.yaml</code> in the worker's home. <code>worker init</code> makes a sample. It appears here as soon as it is saved.</p>`)
  </div>
@endif
<div class="cards">
  @for(Workflow workflow : model.workflows())
    <a class="card padded" href="${r.url("/workflows/" + Request.encode(workflow.name()))}">
      <h2>${WorkflowPages.title(workflow)}</h2>
      <p class="clamp">${workflow.description()}</p>
      <p class="muted">${PageFormatter.count(workflow.steps().size(), "step")}${workflow.inputs().isEmpty() ? "" : " · " + PageFormatter.count(workflow.inputs().size(), "input")}${workflow.schedule().isEmpty() ? "" : " · scheduled"}</p>
    </a>
  @endfor
</div>
@if(!model.schedules().isEmpty())
  <section class="card">
    <header><h2>Schedules</h2></header>
    <div class="scroll">
      <table>
        <thead><tr><th scope="col">Workflow</th><th scope="col">Schedule</th><th scope="col">Next times</th><th scope="col">Last run</th></tr></thead>
        <tbody>
          @for(ExplainedSchedule explained : model.schedules())
            !{ScheduleView schedule = explained.view();}
            <tr>
              <td><a href="${r.url("/workflows/" + Request.encode(schedule.workflow()))}">${schedule.workflow()}</a></td>
              <td>@for(String line : schedule.cronLines())<p><code>${line}</code></p>@endfor<p class="muted">${schedule.zone().getId()}</p></td>
              <td class="nowrap">@template.parts.schedulePause(r, schedule)@for(Instant next : schedule.next())<p>${r.words().time(next)}</p>@endfor</td>
              <td>
                @if(schedule.lastRun() == null)
                  <span class="muted">Not yet</span>
                @else
                  <a href="${r.url("/jobs", "workflow", schedule.workflow())}">@template.parts.time(r, schedule.lastRun())</a>
                @endif
                @if(explained.delay().isPresent())
                  <p class="bad">${r.words().reason(explained.delay().get())}</p>
                @endif
              </td>
            </tr>
          @endfor
        </tbody>
      </table>
    </div>
  </section>
@endif
`)
