package dev.stepworker.model;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a rule would do with an event, as found by a test that changes nothing.
 *
 * @param verdict as in {@link RuleVerdict}
 * @param steps the names of those that would run
 * @param notBefore when, if the rule has a delay or a time
 */
public record RuleTrial(
    String rule,
    boolean enabled,
    String verdict,
    List<ConditionValue> conditions,
    List<String> steps,
    @Nullable Instant notBefore,
    @Nullable String error) {}
