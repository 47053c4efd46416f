/**
 * Why a job waits, a control is refused or a schedule is late, as values. Each has one sentence,
 * into which the terminal and the page put their own times and advice through a {@link Wording}.
 */
@NullMarked
package dev.stepworker.internal.reason;

import org.jspecify.annotations.NullMarked;
