@import gg.jte.Content
@import dev.stepworker.web.http.ErrorPage
@import dev.stepworker.web.http.Request
@param Request r
@param ErrorPage model
!{Content text = @`
<div class="card" data-retry="${model.status() == 503 && !r.isChange() ? "true" : null}">
  @template.parts.empty(title = model.title(), content = @`
    <p role="alert">${model.message()}</p>
    @if(model.status() == 503)
      <p>${r.isChange() ? "Go back, and try again in a moment." : "Stored jobs are safe. This page comes back by itself."}</p>
    @elseif(!r.isEmbedded())
      <a class="button" href="${r.url("/")}">To the overview</a>
    @endif
  `)
</div>
`;}
@if(r.isEmbedded())
  @template.parts.document(r = r, title = model.title(), look = "embedded", content = text)
@else
  @template.parts.layout(r = r, title = model.title(), section = "", content = text)
@endif
