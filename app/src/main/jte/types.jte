@import java.util.List
@import dev.stepworker.web.record.RecordsPage
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param List<RecordsPage.Entry> model
@template.parts.layout(r = r, title = "Records", section = "Records", content = @`
<div class="heading">
  <div><h1>Records</h1><p class="muted">What jobs and rules have stored.</p></div>
</div>
@if(model.isEmpty())
  <div class="card">
    @template.parts.empty(title = "No record types yet", content = @`<p>A record type is a table for results, such as imported files or counters. Its fields go in a file such as <code>records/media.yaml</code> in the worker's home.</p>`)
  </div>
@endif
<div class="cards">
  @for(RecordsPage.Entry entry : model)
    <a class="card padded" href="${r.url("/records/" + entry.type().name())}">
      <h2>${PageFormatter.sentence(entry.type().plural())}</h2>
      <p class="${entry.trouble().isEmpty() ? "" : "bad"}">${entry.trouble().isEmpty() ? PageFormatter.count(entry.count(), "record") : entry.trouble()}</p>
      <p class="muted clamp">${String.join(", ", entry.type().fields().stream().map(PageFormatter::label).toList())}</p>
    </a>
  @endfor
</div>
`)
