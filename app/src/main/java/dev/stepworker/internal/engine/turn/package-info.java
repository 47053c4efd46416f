/** One job's turn, from its claim to its release. */
@NullMarked
package dev.stepworker.internal.engine.turn;

import org.jspecify.annotations.NullMarked;
