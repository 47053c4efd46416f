@import dev.stepworker.web.editor.DraftPart
@import dev.stepworker.web.editor.DraftSlot
@import dev.stepworker.web.editor.Editor
@import java.util.List
@param Editor editor
@param String list
@param List<DraftPart> parts
@for(DraftPart part : parts)
  !{int at = parts.indexOf(part);}
  <div class="part" id="part-${part.id()}" role="group" aria-label="${part.label()}">
    <div class="part-head">
      @if(part.mode() != null)
        <div class="mode">@template.parts.input(editor.marked(part.mode()))</div>
      @else
        <div>
          <h3>${part.label()}</h3>
          @if(part.kind() == DraftPart.Kind.FORM && !part.words().isEmpty())
            <p class="hint">${part.words()}</p>
          @endif
        </div>
      @endif
      <div class="order">
        @if(parts.size() > 1)
          <button class="quiet icon" id="up-${part.id()}" name="do" value="up ${list} ${part.id()}" aria-disabled="${at == 0 ? "true" : null}" aria-label="Move up" title="Move up">↑</button>
          <button class="quiet icon" id="down-${part.id()}" name="do" value="down ${list} ${part.id()}" aria-disabled="${at == parts.size() - 1 ? "true" : null}" aria-label="Move down" title="Move down">↓</button>
        @endif
        <button class="quiet icon" name="do" value="remove ${list} ${part.id()}" aria-label="Remove" title="Remove">✕</button>
      </div>
    </div>
    @template.rules.error(editor.error(part.id()))
    @if(part.kind() == DraftPart.Kind.GROUP)
      @template.rules.group(editor, part)
    @elseif(part.kind() == DraftPart.Kind.KEPT)
      <p class="kept code text">${part.words()}</p>
      <p class="hint">Written outside the editor, and kept as it is.</p>
    @elseif(part.kind() == DraftPart.Kind.COMPARE)
      <div class="compare">
        @for(DraftSlot slot : part.slots())
          @template.rules.slot(editor = editor, slot = slot, onlyData = slot.field().name().equals("value"))
        @endfor
      </div>
      @for(DraftSlot slot : part.slots())
        @template.rules.picker(editor, slot)
      @endfor
    @else
      @template.rules.slots(editor, part.slots())
      @if(!part.more().isEmpty())
        <details class="more" id="more-${part.id()}" open="${editor.isInUse(part.more())}">
          <summary>More options</summary>
          <div class="stack">@template.rules.slots(editor, part.more())</div>
        </details>
      @endif
    @endif
  </div>
@endfor
