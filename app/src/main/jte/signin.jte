@import dev.stepworker.web.http.Request
@param Request r
@param String model
@template.parts.document(r = r, title = "Sign in", look = "alone", content = @`
<main class="card padded">
  <p class="brand"><img src="${r.url("/assets/icon.svg")}" alt="" width="26" height="26">Stepworker</p>
  <h1>Sign in</h1>
  <p class="muted">Open the link that <code>worker serve</code> printed, or paste its token here.</p>
  <form method="post" action="${r.url("/sign-in")}">
    <div class="field ${model.isEmpty() ? "" : "wrong"}">
      <label for="token">Token</label>
      <input type="password" id="token" name="token" autocomplete="current-password" autofocus>
      @if(!model.isEmpty())
        <p class="error" role="alert">${model}</p>
      @endif
    </div>
    <button class="primary">Sign in</button>
  </form>
</main>
`)
