@import dev.stepworker.model.JobState
@import dev.stepworker.web.Words
@param JobState state
<span class="state ${state.toString()}">${Words.sentence(state.toString())}</span>
