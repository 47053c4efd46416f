package dev.stepworker.internal.expression.core;

import java.util.List;

/**
 * A place where an expression reads a variable, as far as its keys are written out.
 *
 * @param path the variable and then the keys, as in {@code steps['a-b'].outcome}
 * @param isTest whether it only asks if the value is there, as {@code has()} does
 * @param comparedWith the literal texts that the value is compared with for equality
 */
public record Selection(List<String> path, boolean isTest, List<String> comparedWith) {}
