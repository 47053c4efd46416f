package dev.stepworker.model;

import java.util.List;
import java.util.Map;

/**
 * What a control did.
 *
 * @param changed the jobs it applied to
 * @param refused the others, each with the reason, such as "it is already done"
 * @param stillStopping aborted jobs whose call had not stopped when the wait ran out
 */
public record ControlResult(
    List<Long> changed, Map<Long, String> refused, List<Long> stillStopping) {}
