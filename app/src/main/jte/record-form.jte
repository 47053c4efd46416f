@import dev.stepworker.web.RecordPages
@import dev.stepworker.web.Request
@import dev.stepworker.web.Words
@param Request r
@param RecordPages.Editing model
!{String list = "/records/" + model.type().name(); String title = Words.sentence(model.type().label()) + (model.id() == 0 ? ": new record" : " #" + model.id());}
@template.parts.layout(r = r, title = title, section = "Records", content = @`
<div class="heading">
  <div>
    <p class="crumbs"><a href="${r.url("/records")}">Records</a> / <a href="${r.url(list)}">${Words.sentence(model.type().plural())}</a> / ${model.id() == 0 ? "New" : "Edit"}</p>
    <h1>${title}</h1>
  </div>
</div>
<div class="columns">
  <form class="card" method="post" action="${r.url(list + (model.id() == 0 ? "/new" : "/" + model.id() + "/edit"))}">
    <div class="padded">
      @template.parts.csrf(r)
      <input type="hidden" name="version" value="${model.version()}">
      @template.parts.form(model.form())
    </div>
    <footer>
      <div class="actions">
        <button class="primary">${model.id() == 0 ? "Create" : "Save"}</button>
        <a class="button" href="${r.url(model.id() == 0 ? list : list + "/" + model.id())}">Cancel</a>
      </div>
    </footer>
  </form>
  @if(!model.theirs().isEmpty())
    <section class="card">
      <header><h2>What is stored now</h2></header>
      <dl class="facts">
        @for(var entry : model.theirs().entrySet())
          <dt>${Words.label(entry.getKey())}</dt><dd class="text">${entry.getValue()}</dd>
        @endfor
      </dl>
    </section>
  @endif
</div>
`)
