@import dev.stepworker.internal.value.Json
@import java.util.Map
@import dev.stepworker.web.http.Request
@param Request r
@param Map<String, Object> data
<dl class="facts data">
  @for(var entry : data.entrySet().stream().limit(100).toList())
    <dt>${r.words().cut(entry.getKey(), 100)}</dt>
    <dd class="text code">${r.words().cut(entry.getValue() instanceof String text ? text : Json.pretty(r.words().masked(entry.getValue())), 2000)}</dd>
  @endfor
</dl>
