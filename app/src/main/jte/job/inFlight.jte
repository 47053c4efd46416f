@import dev.stepworker.internal.view.ItemFormatter
@import dev.stepworker.model.JobView
@import dev.stepworker.web.http.PageFormatter
@import dev.stepworker.web.http.Request
@import java.util.List
@param Request r
@param List<JobView.Item> items
!{int shown = Math.min(items.size(), 20);}
@if(shown > 0)
  <header><h2>Items in flight</h2></header>
  <div class="scroll">
    <table>
      <thead><tr><th scope="col">No.</th><th scope="col">Item</th><th scope="col">State</th></tr></thead>
      <tbody>
        @for(JobView.Item item : items.subList(0, shown))
          <tr><td>${item.number()}</td><td class="code text">${item.text()}</td><td class="text">${PageFormatter.sentence(ItemFormatter.standing(item, time -> r.words().time(time)))}</td></tr>
        @endfor
      </tbody>
    </table>
  </div>
  @if(shown < items.size())
    <footer class="muted">${shown} of ${items.size()} are shown.</footer>
  @endif
@endif
