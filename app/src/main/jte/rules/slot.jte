@import dev.stepworker.web.editor.DraftSlot
@import dev.stepworker.web.editor.Editor
@param Editor editor
@param DraftSlot slot
@param boolean onlyData = false
!{DraftSlot.Shape shape = slot.shape(); String key = slot.key(); boolean blank = slot.value() == null && slot.rows().isEmpty();}
<div class="slot" id="slot-${key}" data-steers="${slot.field().isLiteralOnly()}">
  @if(slot.input() != null)
    @template.parts.input(editor.marked(slot.input()))
    @if(!slot.words().isEmpty())
      <p class="hint uses">Uses ${slot.words()}</p>
    @endif
  @else
    <div class="field" role="group" aria-label="${slot.label()}">
      <span class="label">${slot.label()}</span>
      @if(shape == DraftSlot.Shape.PICKED)
        <button class="datum" name="do" value="browse ${key}" title="Pick other data">${slot.words().isEmpty() ? "Pick data…" : slot.words()}</button>
      @elseif(shape == DraftSlot.Shape.KEPT)
        <p class="kept code text">${slot.words()}</p>
        <p class="hint">Written outside the editor, and kept as it is.</p>
      @else
        <div class="members">
          @for(DraftSlot.Row row : slot.rows())
            @if(shape == DraftSlot.Shape.FIELDS)
              @template.rules.slot(editor = editor, slot = row.slot())
              @template.rules.picker(editor, row.slot())
            @else
              <div class="row" id="part-${row.id()}">
                @if(row.name() != null)
                  @template.parts.input(editor.marked(row.name()))
                @endif
                @template.rules.slot(editor = editor, slot = row.slot())
                <button class="quiet icon" name="do" value="remove ${key} ${row.id()}" aria-label="Remove this row" title="Remove this row">✕</button>
              </div>
              @template.rules.picker(editor, row.slot())
            @endif
          @endfor
          @if(shape != DraftSlot.Shape.FIELDS)
            <div><button class="small" id="add-${key}" name="do" value="add ${key}">Add a row</button></div>
          @endif
        </div>
        @if(!slot.field().description().isEmpty())
          <p class="hint">${slot.field().description()}</p>
        @endif
      @endif
      @template.rules.error(editor.error(key))
    </div>
  @endif
  <div class="tools">
    @if(shape == DraftSlot.Shape.KEPT)
      <button class="link" name="do" value="shape ${key}">Replace</button>
    @elseif(shape == DraftSlot.Shape.PICKED)
      @if(!onlyData)
        <button class="link" name="do" value="shape ${key}">Type a value</button>
      @endif
    @else
      @if(slot.isUntyped() && shape == DraftSlot.Shape.TYPED && blank)
        <button class="link faint" name="do" value="shape ${key} list" aria-label="Give ${slot.label()} as a list">List</button>
        <button class="link faint" name="do" value="shape ${key} rows" aria-label="Give ${slot.label()} as rows of names and values">Rows</button>
      @elseif(slot.isUntyped() && shape != DraftSlot.Shape.TYPED && slot.rows().isEmpty())
        <button class="link" name="do" value="shape ${key}">One value</button>
      @endif
      @if(slot.data() != null && (shape == DraftSlot.Shape.TYPED || slot.rows().isEmpty()))
        <button class="link" name="do" value="browse ${key}" data-for="${key}" aria-label="${slot.isText() ? "Insert data into" : "Pick data for"} ${slot.label()}">${slot.isText() ? "Insert data" : "Pick data"}</button>
      @endif
    @endif
  </div>
</div>
