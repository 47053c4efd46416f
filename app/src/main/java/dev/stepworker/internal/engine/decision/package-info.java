/** What happens between a turn's calls: going on, retrying, checkpointing or ending. */
@NullMarked
package dev.stepworker.internal.engine.decision;

import org.jspecify.annotations.NullMarked;
