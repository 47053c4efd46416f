@import dev.stepworker.web.editor.DraftPart
@import dev.stepworker.web.editor.Editor
@param Editor editor
@param DraftPart group
@template.rules.parts(editor, group.id(), group.parts())
@template.rules.menu(id = "add-" + group.id(), label = "Add a condition", move = "add " + group.id(), entries = editor.catalog.conditions(), extra = @`
  <h3>Nesting</h3>
  <button name="do" value="add ${group.id()} (group)"><strong>A group of conditions</strong> <span class="muted">All, at least one, or none of several.</span></button>
`)
