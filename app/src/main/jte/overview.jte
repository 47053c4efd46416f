@import dev.stepworker.web.job.Chart
@import dev.stepworker.model.JobState
@import java.util.List
@import dev.stepworker.internal.reason.ScheduleDelay
@import dev.stepworker.web.job.OverviewPage
@import dev.stepworker.model.Period
@import dev.stepworker.web.http.Request
@import dev.stepworker.model.Status
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param OverviewPage model
!{Status status = model.status(); Chart chart = model.chart();}
@template.parts.layout(r = r, title = "Overview", section = "Overview", content = @`
<div class="heading">
  <div>
    <h1>Overview</h1>
    <p class="muted" id="tick" data-live>@if(status.lastTick() == null)No tick yet@else Last tick @template.parts.time(r, status.lastTick())${status.machines().size() > 1 ? " · " + status.machines().size() + " machines" : ""}@endif</p>
  </div>
  <a class="button primary" href="${r.url("/workflows")}">Start a job</a>
</div>
<div id="warnings" data-live>
  @if(model.ticksStopped())
    <p class="notice warning"><strong>${status.lastTick() == null ? "No tick has run yet." : "Ticks have stopped."}</strong>
      Schedules and rules stand still, and jobs move only with Run now. Ask whoever looks after this server to run <code>worker cron install</code>, and to check that cron is running.</p>
  @endif
  @for(ScheduleDelay delay : model.delays())
    <p class="notice warning">${r.words().reason(delay)}</p>
  @endfor
</div>
<div class="tiles" id="counts" data-live>
  @for(JobState state : JobState.values())
    <a class="card" href="${r.url("/jobs", "state", state)}">
      @template.parts.state(state)
      <strong>${PageFormatter.number(status.counts().get(state))}</strong>
    </a>
  @endfor
</div>
<section class="card" id="running" data-live hidden="${model.running().isEmpty()}">
  <header><h2>Running now</h2></header>
  @template.parts.jobs(r = r, jobs = model.running())
</section>
<section class="card" id="chart" data-live>
  <header>
    <h2>Finished in the last 24 hours</h2>
    <p class="legend"><span><i class="done"></i>${PageFormatter.number(chart.done())} done</span><span><i class="failed"></i>${PageFormatter.number(chart.failed())} failed</span></p>
  </header>
  <div class="chart">
    <div class="scale" aria-hidden="true"><span>${PageFormatter.number(chart.top())}</span><span>${PageFormatter.number(chart.top() / 2)}</span><span>0</span></div>
    <svg role="img" aria-label="${chart.done()} jobs done and ${chart.failed()} failed in the last 24 hours, by the hour">
      <defs><pattern id="stripes" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="rotate(45)"><rect width="3.5" height="5"></rect></pattern></defs>
      @for(String y : List.of("0", "50%", "100%"))
        <line x1="0" x2="100%" y1="${y}" y2="${y}"></line>
      @endfor
      @for(int i = 0; i < chart.hours().size(); i++)
        !{Period hour = chart.hours().get(i);}
        <g>
          <title>From ${chart.hour(hour)}: ${PageFormatter.number(hour.done())} done, ${PageFormatter.number(hour.failed())} failed</title>
          <rect class="done" x="${chart.x(i, 0.15)}" width="${chart.x(0, 0.7)}" y="${chart.y(hour.done(), 0)}" height="${chart.height(hour.done())}"></rect>
          <rect fill="url(#stripes)" x="${chart.x(i, 0.15)}" width="${chart.x(0, 0.7)}" y="${chart.y(hour.done(), hour.failed())}" height="${chart.height(hour.failed())}"></rect>
        </g>
        @if(i % 4 == 2)
          <text x="${chart.x(i, 0.5)}" y="100%" dy="18">${chart.hour(hour)}</text>
        @endif
      @endfor
    </svg>
  </div>
</section>
<section class="card" id="failed" data-live hidden="${model.failed().isEmpty()}">
  <header><h2>Failed</h2><a href="${r.url("/jobs?state=failed")}">All failed jobs</a></header>
  @template.parts.jobs(r = r, jobs = model.failed())
</section>
<section class="card" id="recent" data-live>
  <header><h2>Latest jobs</h2><a href="${r.url("/jobs")}">All jobs</a></header>
  @if(model.recent().isEmpty())
    @template.parts.empty(title = "No jobs yet", content = @`<p>A job is one run of a workflow. Start one, and watch it here.</p><a class="button" href="${r.url("/workflows")}">Choose a workflow</a>`)
  @else
    @template.parts.jobs(r = r, jobs = model.recent())
  @endif
</section>
`)
