@import dev.stepworker.model.CatalogView
@import gg.jte.Content
@import dev.stepworker.web.editor.Editor
@import java.util.List
@param String id
@param String label
@param String move
@param List<CatalogView.Entry> entries
@param Content extra = null
<details class="menu">
  <summary id="${id}" class="button small">${label}</summary>
  <div class="choices">
    @for(var group : Editor.grouped(entries).entrySet())
      <h3>${group.getKey()}</h3>
      @for(CatalogView.Entry entry : group.getValue())
        <button name="do" value="${move} ${entry.name()}"><strong>${entry.label()}</strong> <span class="muted">${entry.description().isEmpty() ? entry.name() : entry.description()}</span></button>
      @endfor
    @endfor
    ${extra}
  </div>
</details>
