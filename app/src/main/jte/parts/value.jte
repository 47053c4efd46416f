@import java.util.Map
@import dev.stepworker.api.Field
@import dev.stepworker.web.record.RecordLinks
@import dev.stepworker.web.http.Request
@param Request r
@param RecordLinks links
@param Field field
@param Map<String, Object> record
@param int most
!{Object value = record.get(field.name()); var link = links.of(field, value);}
@if(link.isPresent())
  <a href="${link.get().url()}">${link.get().text()}</a>
@elseif(value == null)
  <span class="muted" title="No value">–</span>
@else
  <span class="text">${r.words().value(field, value, most)}</span>
@endif
