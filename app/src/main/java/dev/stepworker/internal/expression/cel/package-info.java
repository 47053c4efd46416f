/** The adapter to the CEL library: compiles, type-checks and evaluates an expression. */
@NullMarked
package dev.stepworker.internal.expression.cel;

import org.jspecify.annotations.NullMarked;
