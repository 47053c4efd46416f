package dev.stepworker.internal.rules;

/**
 * An expression that does not fit the types.
 *
 * @param section the key of the rule or workflow that it is under
 * @param step the step's position in that section, or -1 outside steps
 * @param text the whole value that holds the expression
 */
public record TypeError(String section, int step, String text, String message) {}
