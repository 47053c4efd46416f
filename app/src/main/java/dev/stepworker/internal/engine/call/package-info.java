/** One call of a body, condition or hook: what it sees, what it owns, and what it returns. */
@NullMarked
package dev.stepworker.internal.engine.call;

import org.jspecify.annotations.NullMarked;
