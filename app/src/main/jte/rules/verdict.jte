@import dev.stepworker.web.Words
@param String verdict
@if(verdict.equals("matched"))
  <span class="state done">Matched</span>
@elseif(verdict.equals("not-matched"))
  <span class="state pending">Not matched</span>
@else
  <span class="state failed">${verdict.equals("threw") ? "Error" : Words.sentence(verdict)}</span>
@endif
