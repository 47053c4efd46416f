@import dev.stepworker.api.Field
@import dev.stepworker.internal.value.Json
@import java.util.List
@import dev.stepworker.web.record.RecordsPage
@import dev.stepworker.web.http.Request
@import dev.stepworker.api.RowAction
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param RecordsPage model
!{String path = "/records/" + model.type().name(); String plural = PageFormatter.sentence(model.type().plural()); boolean narrowed = !r.query("q").isEmpty() || !model.where().isEmpty();}
@template.parts.layout(r = r, title = plural, section = "Records", content = @`
<div class="heading">
  <div>
    <p class="crumbs"><a href="${r.url("/records")}">Records</a> / ${model.type().name()}</p>
    <h1>${plural}</h1>
  </div>
  <a class="button primary" href="${r.url(path + "/new", "where", model.where())}">New record</a>
</div>
<form class="filters" role="search" autocomplete="off" action="${r.url(path)}">
  @for(String kept : List.of("where", "sort", "order"))
    <input type="hidden" name="${kept}" value="${r.query(kept)}">
  @endfor
  <input type="search" name="q" value="${r.query("q")}" placeholder="Search the text fields" aria-label="Search">
  <button>Search</button>
  @if(!model.where().isEmpty())
    <a class="tag" href="${r.url(path)}" title="Show all">${model.where().replaceFirst("=", " is ")} ✕</a>
  @endif
</form>
<section class="card">
  @if(model.records().isEmpty() && (narrowed || model.offset() > 0))
    @template.parts.empty(title = "No records match", content = @`<a class="button" href="${r.url(path)}">Show all</a>`)
  @elseif(model.records().isEmpty())
    @template.parts.empty(title = "No records yet", content = @`<p>Jobs and rules save records here, and so can you.</p><a class="button" href="${r.url(path + "/new")}">Create the first</a>`)
  @else
    <div class="scroll">
      <table>
        <thead>
          <tr>
            <th scope="col" aria-sort="${model.ariaSort("id")}"><a href="${model.sortedBy(r, "id")}">Id</a></th>
            @for(Field field : model.columns())
              <th scope="col" aria-sort="${model.ariaSort(field.name())}"><a href="${model.sortedBy(r, field.name())}">${PageFormatter.label(field)}</a></th>
            @endfor
            <th scope="col"><span class="unseen">Actions</span></th>
          </tr>
        </thead>
        <tbody>
          @for(var record : model.records())
            !{String own = path + "/" + record.get("id");}
            <tr>
              <th scope="row"><a href="${r.url(own)}">#${Json.text(record.get("id"))}</a></th>
              @for(Field field : model.columns())
                <td class="cell">@template.parts.value(r, model.links(), field, record, 80)</td>
              @endfor
              <td>
                <div class="actions end">
                  @for(RowAction action : model.actions())
                    @template.parts.button(r = r, path = own + "/actions/" + Request.encode(action.name()), label = action.label(), look = "small")
                  @endfor
                  <a class="button small" href="${r.url(own + "/edit")}">Edit</a>
                </div>
              </td>
            </tr>
          @endfor
        </tbody>
      </table>
    </div>
    <footer>
      <span class="muted">${PageFormatter.number(model.offset() + 1)} to ${PageFormatter.number(model.offset() + model.records().size())}${model.total().isPresent() ? " of " + PageFormatter.number(model.total().getAsLong()) : ""}</span>
      <div class="actions">
        @if(model.offset() > 0)
          <a class="button small" rel="prev" href="${model.page(r, model.offset() - RecordsPage.SIZE)}">Previous</a>
        @endif
        @if(model.more())
          <a class="button small" rel="next" href="${model.page(r, model.offset() + RecordsPage.SIZE)}">Next</a>
        @endif
      </div>
    </footer>
  @endif
</section>
`)
