@import java.util.Map
@import dev.stepworker.web.http.Request
@param Request r
@param String path
@param String label
@param String look = null
@param String confirm = null
@param Map<String, String> values = null
<form method="post" action="${r.url(path)}" data-confirm="${confirm}">
  @template.parts.csrf(r)
  @for(var value : (values == null ? Map.<String, String>of() : values).entrySet())
    <input type="hidden" name="${value.getKey()}" value="${value.getValue()}">
  @endfor
  <button class="${look}">${label}</button>
</form>
