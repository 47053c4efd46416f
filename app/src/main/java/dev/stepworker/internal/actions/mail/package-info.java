/** The {@code mail} action. */
@NullMarked
package dev.stepworker.internal.actions.mail;

import org.jspecify.annotations.NullMarked;
