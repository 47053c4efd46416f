package dev.stepworker.model;

/**
 * A part of a job's log.
 *
 * @param text empty if there is nothing more for now
 * @param next the position to read on from
 */
public record LogPage(String text, long next) {}
