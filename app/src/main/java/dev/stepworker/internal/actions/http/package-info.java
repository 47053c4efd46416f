/** The {@code http} action. */
@NullMarked
package dev.stepworker.internal.actions.http;

import org.jspecify.annotations.NullMarked;
