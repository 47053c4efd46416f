@import java.util.List
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.editor.RuleFormatter
@param Request r
@param String heading
@param List<RuleFormatter.StepSummary> steps
@if(!steps.isEmpty())
  <h3>${heading}</h3>
  <ol class="doings">
    @for(RuleFormatter.StepSummary step : steps)
      <li>
        <strong>${step.label()}</strong>
        <dl class="facts">
          @for(var value : step.values())
            <dt>${value.getKey()}</dt><dd class="text">${r.words().cut(value.getValue(), 2000)}</dd>
          @endfor
        </dl>
      </li>
    @endfor
  </ol>
@endif
