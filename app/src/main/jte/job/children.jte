@import dev.stepworker.internal.view.FamilyTree
@import dev.stepworker.internal.view.JobFormatter
@import dev.stepworker.model.JobView
@import dev.stepworker.web.http.Request
@import dev.stepworker.web.job.JobPage
@param Request r
@param JobPage model
@if(!model.job().children().isEmpty())
  <header><h2>Children</h2><a href="${r.url("/jobs", "parent", model.job().id())}">${FamilyTree.counts(model.job().children())}</a></header>
  <div class="scroll">
    <table>
      <thead><tr><th scope="col">Job</th><th scope="col">State</th><th scope="col">Step</th><th scope="col">Note</th></tr></thead>
      <tbody>
        @for(FamilyTree.Row row : model.children())
          !{String branch = row.branch().replace(' ', (char) 0xA0);}
          @if(row instanceof FamilyTree.Child child)
            !{JobView job = child.job().view();}
            <tr>
              <td><span class="code muted" aria-hidden="true">${branch}</span><a href="${r.url("/jobs/" + job.id())}">#${job.id()} ${job.title()}</a></td>
              <td>@template.parts.state(job.state())</td>
              <td>${JobFormatter.step(job)}</td>
              <td class="text">${r.words().cut(r.words().note(child.job()), 300)}@template.parts.failed(job, false)</td>
            </tr>
          @elseif(row instanceof FamilyTree.Rest rest)
            <tr><td colspan="4"><span class="code muted" aria-hidden="true">${branch}</span><a href="${r.url("/jobs", "parent", rest.parent())}">${rest.text()}</a></td></tr>
          @endif
        @endfor
      </tbody>
    </table>
  </div>
@endif
