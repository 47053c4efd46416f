@import dev.stepworker.internal.view.CleanupFormatter
@import dev.stepworker.model.CleanupView
@import dev.stepworker.model.JobView
@import dev.stepworker.web.http.PageFormatter
@import dev.stepworker.web.http.Request
@param Request r
@param JobView job
<header>
  <h2>Clean-up</h2>
  @if(job.ending() != null)
    <span class="muted">Heading for: ${job.ending().toString()}</span>
  @endif
</header>
@if(job.cleanup().isEmpty())
  <p class="padded muted">It waits for its turn.</p>
@else
  <ol class="timeline">
    @for(CleanupView part : job.cleanup())
      <li class="${part.outcome() == null ? job.state().toString() : part.outcome()}">
        <div>
          <span>${CleanupFormatter.name(part)}</span>
          @if(part.error() != null)
            <p class="text">${r.words().cut(part.error(), 300)}</p>
          @endif
        </div>
        <span class="muted">${PageFormatter.sentence(CleanupFormatter.outcome(job, part))}</span>
      </li>
    @endfor
  </ol>
@endif
