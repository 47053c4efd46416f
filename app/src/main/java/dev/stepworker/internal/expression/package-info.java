/** CEL expressions, bare or inside text. The CEL library loads only when an expression needs it. */
@NullMarked
package dev.stepworker.internal.expression;

import org.jspecify.annotations.NullMarked;
