/** The tick and the turn, with retries and recovery, and the queries and controls around them. */
@NullMarked
package dev.stepworker.internal.engine;

import org.jspecify.annotations.NullMarked;
