@import dev.stepworker.web.http.PageFormatter
@param String verdict
@if(verdict.equals("matched"))
  <span class="state done">Matched</span>
@elseif(verdict.equals("not-matched"))
  <span class="state pending">Not matched</span>
@else
  <span class="state failed">${verdict.equals("threw") ? "Error" : PageFormatter.sentence(verdict)}</span>
@endif
