package dev.stepworker.internal.engine.alert;

import dev.stepworker.internal.store.job.JobRow;
import dev.stepworker.internal.value.Json;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One of the worker's own events, of which a person may be told.
 *
 * @param workflow the one that it is about, if any
 * @param job the one that it is about, if any, as it stands now
 * @param fields the event's fields besides {@code job}
 */
record Alert(
    String event, @Nullable String workflow, @Nullable JobRow job, Map<String, Object> fields) {
  static Alert about(JobRow job, String event, Map<String, Object> fields) {
    return new Alert(event, job.workflow(), job, fields);
  }

  String text(String field) {
    return Json.text(fields.get(field));
  }
}
