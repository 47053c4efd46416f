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
      @for(DataPaths.Node node : picker.trail())
        <span aria-hidden="true">→</span><button class="link" name="do" value="open ${node.path()}">${node.label()}</button>
      @endfor
      <button class="quiet small" id="close-picker" name="do" value="close">Close</button>
    </div>
    <ul>
      @if(!picker.trail().isEmpty())
        !{var here = picker.trail().get(picker.trail().size() - 1);}
        <li><button name="do" value="${verb}${here.path()}" disabled="${!slot.accepts(here.field().type())}"><span>${here.label()} itself</span> <span class="muted">${here.field().type().isReference() ? "its id" : RuleFormatter.type(here.field().type())}</span></button></li>
      @endif
      @for(DataPaths.Node node : picker.inside())
        <li><button name="do" value="${node.opens() ? "open " : verb}${node.path()}" class="${node.opens() ? "opens" : null}" disabled="${!node.opens() && !slot.accepts(node.field().type())}"><span>${node.label()}</span> <span class="muted">${picker.trail().isEmpty() && node.path().startsWith("data") ? "from an earlier action" : RuleFormatter.type(node.field().type())}</span></button></li>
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
