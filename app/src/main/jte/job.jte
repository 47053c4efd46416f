@import dev.stepworker.model.FailedItem
@import dev.stepworker.web.job.JobPage
@import dev.stepworker.model.JobView
@import dev.stepworker.internal.view.ItemFormatter
@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.internal.value.Json
@import java.util.Map
@import dev.stepworker.web.http.Request
@import dev.stepworker.model.Control
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param JobPage model
!{JobView job = model.job(); String path = "/jobs/" + job.id();}
@template.parts.layout(r = r, title = PageFormatter.sentence(job.state().toString()) + ": " + job.title(), section = "Jobs", content = @`
<div class="heading">
  <div id="name" data-live>
    <p class="crumbs"><a href="${r.url("/jobs")}">Jobs</a> / #${job.id()}</p>
    <h1>${job.title()} <span id="state">@template.parts.state(job.state())</span></h1>
  </div>
  <div class="actions" id="controls" data-live>@template.job.controls(r, model)</div>
</div>
<div id="standing" data-live aria-live="polite">@template.job.standing(r, model)</div>
<div class="columns">
  <div>
    <section class="card padded" id="progress" data-live hidden="${job.progress() == null && JobFormatter.message(job).isEmpty()}">
      @template.parts.progress(job = job, full = true)
      @if(!JobFormatter.message(job).isEmpty())
        <p class="text">${JobFormatter.message(job)}</p>
      @endif
    </section>
    <section class="card" id="in-flight" data-live hidden="${ItemFormatter.shown(job).isEmpty()}">@template.job.inFlight(r, ItemFormatter.shown(job))</section>
    <section class="card" id="children" data-live hidden="${job.children().isEmpty()}">@template.job.children(r, model)</section>
    <section class="card" id="failed-items" data-live hidden="${model.failedItems().isEmpty()}">
      <header>
        <h2>Failed items</h2>
        <div class="actions">
          <a href="${r.url(path + "/failed-items.csv")}">${model.hasMoreFailedItems() ? "Download all" : "Download"}</a>
          @if(!job.state().isUnfinished() && !model.failedItems().isEmpty() && model.choices().allows(new Control.RestartFailedItems(null)))
            @template.parts.button(r = r, path = path + "/restart", label = "Try these again", look = "small", values = Map.of("failed-items", "true", "run", "true"))
          @endif
        </div>
      </header>
      <div class="scroll">
        <table>
          <thead><tr><th scope="col">No.</th><th scope="col">Item</th><th scope="col">Error</th></tr></thead>
          <tbody>
            @for(FailedItem item : model.failedItems())
              <tr><td>${item.number()}</td><td class="code text">${r.words().cut(Json.text(r.words().masked(item.item())), 300)}</td><td class="text">${r.words().cut(item.error(), 300)}</td></tr>
            @endfor
          </tbody>
        </table>
      </div>
      @if(model.hasMoreFailedItems())
        <footer class="muted">The first ${model.failedItems().size()} of ${PageFormatter.number(job.failedItems())} are shown. The download has them all.</footer>
      @endif
    </section>
    <section class="card">
      <header><h2>Log</h2><a href="${r.url(path + "/log.txt")}">Download</a></header>
      @template.parts.log(r, path)
    </section>
    <section class="card" id="data" data-live>
      <header><h2>Data</h2><a href="${r.url("/api" + path)}">All as JSON</a></header>
      @if(job.data() == null || job.data().isEmpty())
        <p class="padded muted">${job.data() == null ? "The stored data cannot be read." : "This job has no data."}</p>
      @else
        @template.job.data(r, job.data())
      @endif
    </section>
    @if(model.event() != null && !model.event().fields().isEmpty())
      <section class="card">
        <header><h2>Event</h2><span class="muted">${model.event().name()}</span></header>
        @template.job.data(r, model.event().fields())
      </section>
    @endif
  </div>
  <div>
    <section class="card" id="steps" data-live hidden="${job.steps().isEmpty()}">
      <header><h2>Steps</h2></header>
      @template.job.steps(r, model)
    </section>
    @if(model.choices().handlesFailure())
      <section class="card" id="cleanup" data-live hidden="${job.ending() == null && job.cleanup().isEmpty()}">@template.job.cleanup(r, job)</section>
    @endif
    <section class="card" id="facts" data-live>
      <header><h2>Details</h2></header>
      @template.job.facts(r, model)
    </section>
    <details class="card padded">
      <summary>Embed or share</summary>
      <div class="field">
        <label for="embed">A link to this job's progress and log</label>
        <input type="text" id="embed" readonly value="${model.embedLink()}">
        <p class="hint">Whoever has it sees only that, and can change nothing. It works in an iframe.</p>
      </div>
    </details>
  </div>
</div>
`)
