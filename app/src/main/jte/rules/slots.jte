@import dev.stepworker.web.editor.DraftSlot
@import dev.stepworker.web.editor.Editor
@import java.util.List
@param Editor editor
@param List<DraftSlot> slots
@for(DraftSlot slot : slots)
  @template.rules.slot(editor = editor, slot = slot)
  @template.rules.picker(editor, slot)
@endfor
