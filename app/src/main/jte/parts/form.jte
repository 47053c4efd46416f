@import dev.stepworker.web.form.Form
@import dev.stepworker.web.form.Input
@param Form form
@if(!form.error().isEmpty())
  <p class="notice danger" role="alert">${form.error()}</p>
@endif
@for(Input input : form.inputs())
  @template.parts.input(input)
@endfor
