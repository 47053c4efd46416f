@import dev.stepworker.web.editor.Editor
@import dev.stepworker.web.form.Input
@import java.util.List
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.editor.RuleFormatter
@import dev.stepworker.web.rule.RulesPage
@param Request r
@param Editor model
!{String title = model.stored.isEmpty() ? "New rule" : "Edit " + model.stored; String back = model.stored.isEmpty() ? "/rules" : RulesPage.path(model.stored);}
@template.rules.frame(r = r, title = title, content = @`
  <form id="editor" method="post" action="${r.url("/rule-editor")}" autocomplete="off" data-focus="${model.focus()}" data-caret="${model.caret()}">
    <%-- Enter in a text field presses the first button, so that one must be harmless. --%>
    <button class="unseen" name="do" value="refresh" tabindex="-1" aria-hidden="true">Update</button>
    @template.parts.csrf(r)
    @for(var note : model.notes().entrySet())
      <input type="hidden" name="${note.getKey()}" value="${note.getValue()}">
    @endfor
    <div class="heading">
      <div>
        <p class="crumbs"><a href="${r.url("/rules")}">Rules</a> / ${model.stored.isEmpty() ? "New" : model.stored}</p>
        <h1>${title}</h1>
      </div>
    </div>
    @if(model.conflictingVersion() != null)
      <div class="notice danger stack" role="alert" tabindex="-1">
        <p>Nothing was saved, as someone else ${model.conflictingVersion().isEmpty() ? "deleted" : "changed"} this rule while you were editing it. Your version is still below.</p>
        <div class="actions">
          @if(!model.conflictingVersion().isEmpty())
            <a class="button" href="${r.url(back)}" target="_blank">See theirs in a new tab</a>
          @endif
          <button class="danger" name="do" value="save over ${model.conflictingVersion()}">Save mine anyway</button>
        </div>
      </div>
    @elseif(!model.complaint().isEmpty())
      <p class="notice danger" role="alert" tabindex="-1">${model.complaint()}</p>
    @endif
    <div class="columns">
      <div>
        <section class="card padded stack" aria-label="Title">
          @template.rules.slots(model, List.of(model.title))
          @for(Input input : model.naming)
            @template.parts.input(model.marked(input))
          @endfor
        </section>
        <section class="card">
          <header><h2>When</h2><span class="muted">${model.events.size() > 1 ? "any of these events happens" : "this event happens"}</span></header>
          <div class="padded stack">
            @for(String event : model.events)
              <div class="part part-head">
                <p><strong>${RuleFormatter.event(model.catalog, event)}</strong> <code>${event}</code></p>
                <button class="quiet icon" name="do" value="ignore ${event}" aria-label="Remove ${event}" title="Remove">✕</button>
              </div>
            @endfor
            @template.rules.error(model.error("on"))
            @template.rules.menu(id = "add-event", label = model.events.isEmpty() ? "Choose an event" : "Add another event", move = "listen", entries = model.catalog.events().stream().filter(each -> !model.events.contains(each.name())).toList())
          </div>
        </section>
        <section class="card">
          <header><h2>If</h2><span class="muted">${model.conditions.parts().isEmpty() ? "with no condition, it always fires" : "checked from the top down"}</span></header>
          <div class="padded stack">
            <div class="mode" hidden="${model.conditions.parts().isEmpty()}">@template.parts.input(model.marked(model.conditions.mode()))</div>
            @template.rules.error(model.error("if"))
            @template.rules.group(model, model.conditions)
          </div>
        </section>
        <section class="card">
          <header><h2>Then</h2><span class="muted">these run in order, as one job</span></header>
          <div class="padded stack">
            @template.rules.parts(model, "then", model.then)
            @template.rules.error(model.error("then"))
            @template.rules.menu(id = "add-then", label = "Add an action", move = "add then", entries = model.catalog.actions())
          </div>
        </section>
        <section class="card" hidden="${model.conditions.parts().isEmpty() && model.otherwise.isEmpty()}">
          <header><h2>Otherwise</h2><span class="muted">when the conditions are not met</span></header>
          <div class="padded stack">
            @template.rules.parts(model, "else", model.otherwise)
            @template.rules.error(model.error("else"))
            @template.rules.menu(id = "add-else", label = "Add an action", move = "add else", entries = model.catalog.actions())
          </div>
        </section>
        <details class="card padded" id="more-rule" open="${model.isInUse(model.options)}">
          <summary>Delay, debounce and priority</summary>
          <div class="stack">@template.rules.slots(model, model.options)</div>
        </details>
      </div>
      @template.rules.trial(r, model)
    </div>
    <div class="actions finish">
      <button class="primary" id="save" name="do" value="save">Save</button>
      <button id="export" name="do" value="export">Export</button>
      <a class="button" id="cancel" href="${r.url(back)}">Cancel</a>
    </div>
  </form>
`)
