@import dev.stepworker.api.Field
@import dev.stepworker.internal.value.Json
@import java.util.Map
@import dev.stepworker.web.form.RecordChoices
@import dev.stepworker.web.record.RecordPages
@import dev.stepworker.web.http.Request
@import dev.stepworker.api.RowAction
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param RecordPages.Shown model
!{String id = Json.text(model.record().get("id")); String list = "/records/" + model.type().name(); String name = RecordChoices.name(r, model.type(), model.record());}
@template.parts.layout(r = r, title = name, section = "Records", content = @`
<div class="heading">
  <div>
    <p class="crumbs"><a href="${r.url("/records")}">Records</a> / <a href="${r.url(list)}">${PageFormatter.sentence(model.type().plural())}</a> / #${id}</p>
    <h1>${name}</h1>
  </div>
  <div class="actions">
    <a class="button primary" href="${r.url(list + "/" + id + "/edit")}">Edit</a>
    @for(RowAction action : model.actions())
      @template.parts.button(r = r, path = list + "/" + id + "/actions/" + Request.encode(action.name()), label = action.label())
    @endfor
    @template.parts.button(r = r, path = list + "/" + id + "/delete", label = "Delete", look = "danger", confirm = "Delete this record, for good?", values = Map.of("version", model.version()))
  </div>
</div>
<section class="card">
  <dl class="facts data">
    @for(Field field : model.type().fields())
      <dt>${PageFormatter.label(field)}</dt>
      <dd>@template.parts.value(r, model.links(), field, model.record(), 20_000)</dd>
    @endfor
  </dl>
</section>
@for(RecordPages.Children children : model.children())
  !{String theirs = "/records/" + children.type().name(); String where = children.field().name() + "=" + id;}
  <section class="card">
    <header><h2>${PageFormatter.sentence(children.type().plural())}</h2><a class="button small" href="${r.url(theirs + "/new", "where", where)}">Add</a></header>
    <div class="padded">
      @for(var child : children.first())
        <p><a href="${r.url(theirs + "/" + child.get("id"))}">${RecordChoices.name(r, children.type(), child)}</a></p>
      @endfor
      @if(children.first().isEmpty())
        <p class="muted">None yet.</p>
      @elseif(children.more())
        <p><a href="${r.url(theirs, "where", where)}">Show all</a></p>
      @endif
    </div>
  </section>
@endfor
`)
