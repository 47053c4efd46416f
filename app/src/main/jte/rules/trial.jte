@import dev.stepworker.web.editor.Editor
@import dev.stepworker.web.editor.EditorTrial
@import dev.stepworker.web.form.Input
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.http.PageFormatter
@param Request r
@param Editor editor
!{var result = editor.trial.result();}
<section class="card trial">
  <header><h2>Try it</h2></header>
  <div class="padded stack">
    @if(editor.events.isEmpty())
      <p class="muted">Once you have chosen an event, you can try the rule on a sample of it here.</p>
    @else
      <p class="muted">Fill in a sample event. Nothing is saved, and no action runs.</p>
      @if(editor.trial.choice() != null)
        <div data-steers>@template.parts.input(editor.trial.choice())</div>
      @endif
      @for(Input input : editor.trial.inputs())
        @template.parts.input(input)
      @endfor
      @template.rules.error(editor.trial.error())
      <div><button id="test" name="do" value="test">Test</button></div>
    @endif
  </div>
  @if(result != null)
    <div class="padded stack outcome" id="outcome" tabindex="-1">
      <p>@template.rules.verdict(result.trial().verdict())</p>
      @for(EditorTrial.Line line : result.conditions())
        !{Boolean value = line.value().value(); boolean threw = line.value().error() != null;}
        <p class="judged ${line.words().indent()}"><span class="${line.words().isCode() ? "code" : null}">${line.words().text()}</span> <span class="state ${threw ? "failed" : value == null ? "pending" : value ? "done" : "paused no"}">${threw ? "Error" : value == null ? "Not decided" : value ? "True" : "False"}</span></p>
      @endfor
      @if(result.trial().error() != null)
        <p class="bad">${PageFormatter.sentence(result.trial().error())}</p>
      @endif
      @if(result.actions().isEmpty())
        <p><strong>Nothing would run.</strong></p>
      @else
        <p><strong>This would run${result.trial().notBefore() == null ? "" : " at " + r.words().time(result.trial().notBefore())}:</strong></p>
        <ol>@for(String action : result.actions())<li>${action}</li>@endfor</ol>
      @endif
    </div>
  @endif
</section>
