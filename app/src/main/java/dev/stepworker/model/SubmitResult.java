package dev.stepworker.model;

/**
 * The result of submitting a job or an event: the id of the new one, or of an earlier one with the
 * same key.
 *
 * @param created false if an earlier one holds the key, and nothing was stored
 */
public record SubmitResult(long id, boolean created) {}
