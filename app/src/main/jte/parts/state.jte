@import dev.stepworker.model.JobState
@import dev.stepworker.web.http.PageFormatter
@param JobState state
<span class="state ${state.toString()}">${PageFormatter.sentence(state.toString())}</span>
