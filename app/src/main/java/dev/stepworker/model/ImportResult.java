package dev.stepworker.model;

/** How many rows of a file made a new record, changed one, or matched one as it was. */
public record ImportResult(long created, long updated, long unchanged) {}
