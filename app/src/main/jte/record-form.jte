@import dev.stepworker.web.record.RecordForms
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param RecordForms.Editing model
!{String list = "/records/" + model.type().name(); String title = PageFormatter.sentence(model.type().label()) + (model.id() == 0 ? ": new record" : " #" + model.id());}
@template.parts.layout(r = r, title = title, section = "Records", content = @`
<div class="heading">
  <div>
    <p class="crumbs"><a href="${r.url("/records")}">Records</a> / <a href="${r.url(list)}">${PageFormatter.sentence(model.type().plural())}</a> / ${model.id() == 0 ? "New" : "Edit"}</p>
    <h1>${title}</h1>
  </div>
</div>
<div class="columns">
  <%-- After Back, a browser would put old entries into a form that has the newest version. --%>
  <form class="card" method="post" autocomplete="${model.id() == 0 ? null : "off"}" action="${r.url(list + (model.id() == 0 ? "/new" : "/" + model.id() + "/edit"))}">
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
</div>
`)
