@import dev.stepworker.model.ScheduleView
@import dev.stepworker.web.http.Request
@param Request r
@param ScheduleView schedule
@if(schedule.paused())
  <p><span class="state paused">paused</span> until ${schedule.pausedUntil() == null ? "it is resumed" : r.words().time(schedule.pausedUntil())}</p>
@endif
