@import dev.stepworker.web.form.Input
@param Input input
<div class="field ${input.error().isEmpty() ? "" : "wrong"}">
  @if(input.widget() == Input.Widget.CHECKBOX)
    <label class="check"><input type="checkbox" id="${input.name()}" name="${input.name()}" value="true" checked="${!input.text().isEmpty()}" aria-describedby="${input.describedBy()}">${input.label()}</label>
  @elseif(input.widget() == Input.Widget.CHOICES)
    <fieldset id="${input.name()}" aria-describedby="${input.describedBy()}">
      <legend>${input.label()}</legend>
      @for(var option : input.options().entrySet())
        <label class="check"><input type="checkbox" name="${input.name()}" value="${option.getKey()}" checked="${input.texts().contains(option.getKey())}">${option.getValue()}</label>
      @endfor
    </fieldset>
  @else
    <label for="${input.name()}">${input.label()}@if(input.isOptional()) <span class="muted">optional</span>@endif</label>
    @if(input.widget() == Input.Widget.SELECT)
      <select id="${input.name()}" name="${input.name()}" aria-invalid="${input.invalid()}" aria-describedby="${input.describedBy()}">
        @if(input.isOptional() || input.text().isEmpty())
          <option value="">${input.isOptional() ? "None" : "Choose…"}</option>
        @endif
        @for(var option : input.options().entrySet())
          <option value="${option.getKey()}" selected="${input.texts().contains(option.getKey())}">${option.getValue()}</option>
        @endfor
      </select>
    @elseif(input.widget() == Input.Widget.LINE || input.widget() == Input.Widget.TIME)
      <input type="${input.widget() == Input.Widget.TIME ? "datetime-local" : "text"}" step="${input.widget() == Input.Widget.TIME ? "1" : null}" id="${input.name()}" name="${input.name()}" value="${input.text()}" aria-invalid="${input.invalid()}" aria-describedby="${input.describedBy()}">
    @else
      <%-- A browser drops the first line feed of a text area. --%>
      <textarea id="${input.name()}" name="${input.name()}" rows="4" class="${input.widget() == Input.Widget.JSON ? "code" : null}" aria-invalid="${input.invalid()}" aria-describedby="${input.describedBy()}">${"\n" + input.text()}</textarea>
    @endif
  @endif
  @if(!input.error().isEmpty())
    <p class="error" id="${input.name()}-error">${input.error()}</p>
  @endif
  @if(!input.hint().isEmpty())
    <p class="hint" id="${input.name()}-hint">${input.hint()}</p>
  @endif
</div>
