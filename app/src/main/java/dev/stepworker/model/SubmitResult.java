package dev.stepworker.model;

/**
 * The job or event that stands for one that was handed in.
 *
 * @param created false if an earlier one holds the key, and nothing was stored
 */
public record SubmitResult(long id, boolean created) {}
