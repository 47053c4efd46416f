/** The time limit of an evaluation, and text searches that keep to it. */
@NullMarked
package dev.stepworker.internal.expression.limit;

import org.jspecify.annotations.NullMarked;
