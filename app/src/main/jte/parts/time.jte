@import java.time.Instant
@import dev.stepworker.web.http.Request
@param Request r
@param Instant time
<time datetime="${time.toString()}" title="${r.words().time(time)}">${r.words().relative(time)}</time>
