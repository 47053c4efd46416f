package dev.stepworker.model;

import java.util.List;

/**
 * A rule.
 *
 * @param origin its file, {@code preset} or {@code database}
 * @param problems not empty if it is broken
 */
public record RuleView(
    String name,
    String title,
    List<String> events,
    boolean enabled,
    String origin,
    List<Problem> problems) {}
