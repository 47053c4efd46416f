@import dev.stepworker.web.editor.DataPaths
@import dev.stepworker.web.editor.DraftSlot
@import dev.stepworker.web.editor.Editor
@import dev.stepworker.web.editor.RuleFormatter
@param Editor editor
@param DraftSlot slot
!{var picker = editor.picker(slot); String verb = slot.isText() ? "insert " : "use ";}
@if(picker != null)
  <div class="picker" id="picker" role="group" aria-label="Data for ${slot.label()}">
    <div class="trail">
      <button class="link" name="do" value="open">All data</button>
      @for(DataPaths.Datum datum : picker.trail())
        <span aria-hidden="true">→</span><button class="link" name="do" value="open ${datum.path()}">${datum.label()}</button>
      @endfor
      <button class="quiet small" id="close-picker" name="do" value="close">Close</button>
    </div>
    <ul>
      @if(!picker.trail().isEmpty())
        !{var here = picker.trail().get(picker.trail().size() - 1);}
        <li><button name="do" value="${verb}${here.path()}" disabled="${!slot.accepts(here.field().type())}"><span>${here.label()} itself</span> <span class="muted">${here.field().type().isReference() ? "its id" : RuleFormatter.type(here.field().type())}</span></button></li>
      @endif
      @for(DataPaths.Datum datum : picker.inside())
        <li><button name="do" value="${datum.opens() ? "open " : verb}${datum.path()}" class="${datum.opens() ? "opens" : null}" disabled="${!datum.opens() && !slot.accepts(datum.field().type())}"><span>${datum.label()}</span> <span class="muted">${picker.trail().isEmpty() && datum.path().startsWith("data") ? "from an earlier action" : RuleFormatter.type(datum.field().type())}</span></button></li>
      @endfor
    </ul>
    @if(picker.name() != null)
      <div class="inner">
        @template.parts.input(editor.marked(picker.name()))
        <button name="do" value="enter" id="enter-name">Open</button>
      </div>
    @endif
    @if(editor.events.isEmpty())
      <p class="inner muted">Choose an event to see its data here.</p>
    @endif
  </div>
@endif
