package dev.stepworker.model;

/**
 * A finished move of the state.
 *
 * @param database where it is now, without passwords and parameters
 * @param jobs how many were moved, finished ones included
 * @param rows of all tables together
 */
public record MoveResult(String database, long jobs, long rows) {}
