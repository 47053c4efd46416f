/** What all kinds of expression share: their variables, lazy values, and shapes for type checks. */
@NullMarked
package dev.stepworker.internal.expression.core;

import org.jspecify.annotations.NullMarked;
