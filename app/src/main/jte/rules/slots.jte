@import dev.stepworker.web.DraftSlot
@import dev.stepworker.web.Editor
@import java.util.List
@param Editor editor
@param List<DraftSlot> slots
@for(DraftSlot slot : slots)
  @template.rules.slot(editor = editor, slot = slot)
  @template.rules.picker(editor, slot)
@endfor
