@import gg.jte.Content
@import java.util.List
@import dev.stepworker.web.http.Request
@param Request r
@param String title
@param String section
@param Content content
@param Content head = null
!{String news = r.takeNews();}
@template.parts.document(r = r, title = title, look = "app", head = head, content = @`
<a class="skip" href="#main">Skip to the content</a>
<header class="side">
  <a class="brand" href="${r.url("/")}"><img src="${r.url("/assets/icon.svg")}" alt="" width="26" height="26">Stepworker</a>
  <nav aria-label="Sections">
    @for(String name : List.of("Overview", "Jobs", "Workflows", "Rules", "Records"))
      <a href="${r.url(name.equals("Overview") ? "/" : "/" + name.toLowerCase(java.util.Locale.ROOT))}" aria-current="${name.equals(section) ? "page" : null}">${name}</a>
    @endfor
  </nav>
  <form method="post" action="${r.url("/sign-out")}">
    @template.parts.csrf(r)
    <span class="zone">Times in ${r.words().zone().getId()}</span>
    <button class="quiet small">Sign out</button>
  </form>
</header>
<main id="main" tabindex="-1">
  <p id="outage" class="notice warning" role="alert" hidden></p>
  @if(!news.isEmpty())
    <p class="notice ${news.startsWith("!") ? "danger" : "success"}" role="status">${news.replaceFirst("^!", "")}</p>
  @endif
  ${content}
</main>
`)
