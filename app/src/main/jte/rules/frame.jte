@import gg.jte.Content
@import dev.stepworker.web.http.Request
@param Request r
@param String title
@param Content content
@template.parts.layout(r = r, title = title, section = "Rules", content = content, head = @`
  <link rel="stylesheet" href="${r.url("/assets/editor.css")}">
  <script defer src="${r.url("/assets/editor.js")}"></script>
`)
