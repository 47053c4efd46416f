@import dev.stepworker.web.http.Request
@param Request r
@param String path
<pre id="log" class="log" tabindex="0" aria-label="Log" data-log="${r.url(path + "/log")}"></pre>
