@import java.util.Map
@import dev.stepworker.web.http.Request
@param Request r
@param String path
@param String step
@param String label
@param String look
@template.parts.button(r = r, path = path + "/restart", label = label, look = look, confirm = "Run this job again from step " + step + ", with its current data?", values = Map.of("step", step, "run", "true"))
