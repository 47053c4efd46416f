/** The built-in actions, and what all actions share. */
@NullMarked
package dev.stepworker.internal.actions;

import org.jspecify.annotations.NullMarked;
