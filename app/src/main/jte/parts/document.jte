@import gg.jte.Content
@import dev.stepworker.web.http.Request
@param Request r
@param String title
@param String look
@param Content content
@param Content head = null
<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <meta name="color-scheme" content="light dark">
  <title>${title} · Stepworker</title>
  <link rel="icon" href="${r.url("/assets/icon.svg")}">
  <link rel="stylesheet" href="${r.url("/assets/base.css")}">
  <link rel="stylesheet" href="${r.url("/assets/parts.css")}">
  <script defer src="${r.url("/assets/page.js")}"></script>
  ${head}
</head>
<body class="${look}" data-zone="${r.isEmbedded() || r.isChange() ? null : r.words().zone().getId()}">
${content}
</body>
</html>
