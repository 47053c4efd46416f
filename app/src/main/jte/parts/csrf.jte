@import dev.stepworker.web.http.Request
@param Request r
<input type="hidden" name="csrf" value="${r.csrf()}">
<input type="hidden" name="once" value="${r.once()}">
